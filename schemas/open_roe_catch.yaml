title: DFO's open roe catch
group: open
description: >-
  Gives the catch of the two roe gears. With WP, a season's total is a lower bound.
amount: tonnes
key: [stock, year, month, statistical_area, section, gear]
ranked_by: [stock, year]
any_of: [year, season]
columns:
  season: {like: season}
  year: {like: record_year, optional: true}
  month: {like: month, optional: true}
  stock: {like: region, header: Stock Assessment Region}
  statistical_area: {like: statistical_area, header: Statistical Area, aliases: [zone statistique], optional: true}
  section: {like: section, blank: true}
  gear:
    like: gear
    header: Gear
    codes: {roe_seine: [seine, senne], roe_gillnet: [gillnet, filet maillant]}
    description: Seine or Gillnet.
  tonnes:
    like: tonnes
    header: Sum of Catch (metric tonnes)
    aliases: [somme des prises (en tonnes métriques)]
    withheld: true
    description: Landed weight.
