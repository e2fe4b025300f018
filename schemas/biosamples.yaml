title: Biosamples
group: records
description: >-
  One row per fish. Gives the age composition and the weight at age.
amount: grams
key: [stock, year, sample, fish]
ranked_by: [stock, year]
any_of: [year, season]
columns:
  year: {like: record_year, optional: true}
  season: {like: season}
  month: {like: month, blank: true}
  stock: {like: region}
  sample: {type: label, header: Sample, aliases: [échantillon, sample number], description: Sample within the stock and year.}
  fish: {type: label, header: Fish, aliases: [poisson, fish number], description: Fish within the sample.}
  source_code: {type: integer, header: SourceCode, aliases: [code de source, code source], min: 0, description: Fishery or survey that gave the sample.}
  gear_code: {like: gear_code}
  age: {like: age, header: Age, blank: true}
  grams: {like: grams, header: Weight, aliases: [poids], blank: true, description: Weight of the fish.}
  representative:
    type: code
    header: Representative
    aliases: [représentatif]
    optional: true
    codes: {"yes": ["1", "y", "true", t, oui, vrai], "no": ["0", "n", "false", f, non, faux]}
    description: From 2014, samples marked no are left out.
  section: {like: section, optional: true}
  area: {like: area}
