# DFO's method for each stock, as far as it was published for the 2025 season. docs/dfo.md explains it.
# Sources: Science Response 2024/041 for SOG, and DFO's status update for the other stocks.

# Outside SOG, each rule is applied to every draw of sca_am2, and managers choose among the options.
# DFO's choice is not published, so the selected row here is the first option.
models: [sca_am2]
control_rule: {kind: hockey_stick, harvest_rate: 0.05, forecast: draws}

per_stock:
  SOG:
    # The limit: the estimation model's own forecast, at its mode.
    models: [siscah_dim]
    control_rule: {kind: hockey_stick, harvest_rate: 0.14, forecast: mode}
    # Status: five operating models, against their simulated B0.
    ensemble:
      model: siscah_ddm
      b0: simulated
      members:
        OM1: {weight: 0.34, settings: {m_base: 0.562, steepness: 0.7}}
        OM2: {weight: 0.165, settings: {m_base: 0.562, steepness: 0.65}}
        OM3: {weight: 0.165, settings: {m_base: 0.562, steepness: 0.75}}
        OM4: {weight: 0.165, settings: {m_base: 0.532, steepness: 0.7}}
        OM5: {weight: 0.165, settings: {m_base: 0.584, steepness: 0.7}}
    # For the `simulate` target: 70,000 refits. DFO's simulator is not public, so the weights and
    # the age samples are this project's choices. The samples resemble those of 2015 to 2024.
    # It finds less risk at each rate than DFO did: see docs/validation.md before you use it.
    closed_loop:
      years: 15
      replicates: 100
      scenarios: [fitted_m]
      weights: historical
      fish_aged: 3000
      age_sd: 0.5
      procedures:
        dfo:
          estimate: siscah_dim
          tuned_rates: [0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.12, 0.14, 0.16, 0.18, 0.2]
    # Add `projections: FOLDER` in the years after a `simulate` run.
    exceptional_circumstances: {procedure: dfo_at_14}

  PRD:
    # DFO moved PRD to SISCAH in 2025. Its settings and its rule were not found.
    advice_note: >-
      DFO's SISCAH procedure for this stock is not published, so this is the first of its earlier
      options
    options:
      ramp_30_60_at_5: {}
      ramp_30_60_at_10_capped: {harvest_rate: 0.1, cap_t: 2500}
      ramp_50_60_at_20_capped: {lower_b0_share: 0.5, harvest_rate: 0.2, cap_t: 2500}
      escapement_50_at_10: {kind: minimum_escapement, escapement_b0_share: 0.5, harvest_rate: 0.1}
      escapement_50_at_20: {kind: minimum_escapement, escapement_b0_share: 0.5, harvest_rate: 0.2}
      escapement_30_at_10: {kind: minimum_escapement, escapement_b0_share: 0.3, harvest_rate: 0.1}

  CC:
    advice_note: DFO gives options for this stock and managers choose, so this is only the first
    options:
      ramp_30_60_at_5: {}
      ramp_30_60_at_10_capped: {harvest_rate: 0.1, cap_t: 5000}
      escapement_50_at_10: {kind: minimum_escapement, escapement_b0_share: 0.5, harvest_rate: 0.1}

  WCVI:
    advice_note: DFO gives options for this stock and managers choose, so this is only the first
    control_rule: {harvest_rate: 0.1, cap_t: 2000}
    options:
      ramp_30_60_at_10_capped: {}
      ramp_30_60_at_15_capped: {harvest_rate: 0.15}
      ramp_50_60_at_10: {lower_b0_share: 0.5, cap_t: null}
      ramp_50_60_at_15: {lower_b0_share: 0.5, harvest_rate: 0.15, cap_t: null}
      escapement_30_at_5: {kind: minimum_escapement, harvest_rate: 0.05, cap_t: null}
      escapement_30_at_10: {kind: minimum_escapement, harvest_rate: 0.1, cap_t: null}

  HG:
    # Closed under its rebuilding plan.
    control_rule: {kind: closed}

  # DFO reports the minor stocks' data, and gives no advice.
  A27: {models: []}
  A2W: {models: []}

# For the `diagnostics` target: the effect on SOG's limit of each term that docs/siscah.md lists.
diagnostics:
  sensitivity:
    no_tilt: {siscah_dim: {recruitment_tilt: 0}}
    one_recruitment_prior: {siscah_dim: {mean_recruitment_prior: false, recruitment_tilt: 0}}
    no_mean_residual: {siscah_dim: {mean_residual_weight: 0}}
    no_scale_prior: {siscah_dim: {scale_prior: false}}
