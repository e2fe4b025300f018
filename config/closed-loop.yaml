# Four procedures under three futures of natural mortality, for the Strait of Georgia.
# Run it with the `simulate` target.
raw_data: raw_data/bc-2009
stocks: [SOG]
models: [hcam]

closed_loop:
  years: 15
  replicates: 100
  scenarios: [historical_m, recent_m, density_dependent_m]
  procedures:
    no_fishing:
      control_rule: {kind: fixed_rate, harvest_rate: 0}
    cutoff:
      control_rule: {kind: cutoff}
    hockey_stick:
      control_rule: {kind: hockey_stick}
    hockey_stick_capped:
      control_rule: {kind: hockey_stick, cap_t: 10000}
    # A real refit every year, in place of the index:
    # cutoff_with_hcam:
    #   estimate: hcam
    #   control_rule: {kind: cutoff}
