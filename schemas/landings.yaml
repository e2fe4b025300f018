title: Landings
group: records
description: >-
  One row per sales slip. Gives the catch.
amount: tonnes
ranked_by: [stock, year]
any_of: [year, season, date]
columns:
  year: {like: record_year, optional: true}
  season: {like: season}
  date: {type: date, header: Date, optional: true, description: Date of landing.}
  stock: {like: region}
  gear_code: {like: gear_code}
  disposal_code:
    type: integer
    header: DisposalCode
    aliases: [code de disposition, code disposition]
    min: 1
    max: 8
    description: 7 and 8 are roe, 2 is spawn on kelp, and the rest are `other`.
  tonnes: {like: tonnes, header: Catch, aliases: [prises, tonnes, landings, landed weight, captures, débarquements], usual: [0, 100000], withheld: true, description: Landed weight.}
  section: {like: section, optional: true}
  area: {like: area}
