# The 1987 assessment (Haist, Schweigert and Fournier 1988), for its seven regions.
# The report's QCI appears as HG.
raw_data: raw_data/bc-1987
models: [age1987, escapement]

# Section 4: the advice comes from the weighted run.
weights: {age1987: 0.5, escapement: 0.5}
recruitment: average

per_stock:
  QCI:
    control_rule: {cutoff_t: 13100}
    recruitment: poor_average
  PRD:
    control_rule: {cutoff_t: 8900}
    recruitment: average_good
  CC:
    control_rule: {cutoff_t: 11100}
  SOG_N:
    control_rule: {cutoff_t: 14600}
  SOG_S:
    control_rule: {cutoff_t: 6200}
    # The report ranks this region's recruitment over the roe fishery's years only.
    escapement: {first_recruitment_year: 1972}
    age1987: {first_recruitment_year: 1972}
  WCVI_S:
    control_rule: {cutoff_t: 15400}
  WCVI_N:
    control_rule: {cutoff_t: 6000}
    weights: {age1987: 0.2, escapement: 0.8}
