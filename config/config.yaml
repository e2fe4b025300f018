# Settings of a clupea run, shown at their defaults. docs/configuration.md lists every key.
version: 1

raw_data: raw_data/bc-2009
results: results
# store: results/store       # several results folders may share one
# bridge_from: results-2008  # explain the advice against these earlier results

# stocks: [HG, SOG]          # default: all in the data
# last_year: 2009            # leave out all later data
models: [hcam, sca_am2, escapement]   # also sca_am1, age1987, sisca, siscah_dim, siscah_ddm
# advice_model: hcam         # the model whose row of advice.csv is selected

seed: 2009
sampler: nuts                # or emcee
language: en                 # or fr

posterior:
  chains: 4
  draws: 1000                # kept from each chain

retrospective:
  peels: 10

# The default rule is a 20% harvest above DFO's fixed cutoff for the five major stocks, 10% for
# A27 and A2W, and 20% above a quarter of B0 for any other stock.
# control_rule:
#   kind: hockey_stick       # or cutoff, fixed_rate, minimum_escapement, closed
#   harvest_rate: 0.1
#   cap_t: 2000

# projection:
#   catch_options_t: [1000, 2000, 5000]

# The settings of the assessment and of each model may differ by stock:
# per_stock:
#   SOG:
#     advice_model: sca_am2
#     recruitment: average
#     hcam: {recruitment_sd: 0.6}
