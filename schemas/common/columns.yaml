# Columns that several tables share. A table takes one with `like:` and may override any key.
#
#   type      stock, year, integer, number, age, month, date, code, label (an identifier) or text
#   header    the name in templates and docs, when it is not the column's own
#   aliases   other headers that are accepted; case, accents, spaces and punctuation never matter
#   unit      of the values; a header such as "Weight (kg)" may state another, which is converted
#   optional  the column may be absent         blank     its cells may be empty
#   min, max  inclusive bounds                 above     an exclusive lower bound
#   usual     values outside draw a warning    withheld  WP is accepted, and means unknown
#   codes     each accepted code, with its other spellings
stock:
  type: stock
  aliases: [region, stock assessment region, SAR, région d'évaluation des stocks, stock name, stock code, stock area, assessment region, region code, region name, nom du stock]
  description: Stock, by code or name.
region:
  like: stock
  header: Region
  blank: true
  description: Stock, by code or name. NA means outside every stock.
year:
  type: year
  aliases: [année, season, saison, yr, an, fishing season, fishing year, spawn year, survey year, saison de pêche]
  min: 1900
  max: 2100
  description: Year in which the season ends, or the season.
record_year: {like: year, header: Year, aliases: [année]}
season: {like: year, header: Season, aliases: [saison], optional: true, description: "Season, such as 1987/88 or 19878."}
gear:
  type: code
  aliases: [engin, engin de pêche, fishery, pêche, pêcherie, gear type, fleet, type d'engin, flottille]
  codes:
    other: [autre, reduction, food and bait, special use, food & bait, autres, other fisheries]
    roe_seine: [ROE-SN, senne rogue, seine, senne, seine roe, SN]
    roe_gillnet: [ROE-GN, filet maillant rogue, gillnet, filet maillant, gillnet roe, GN]
  description: Fishery. `other` is reduction, food and bait, and special use.
fishery:
  type: code
  aliases: [pêche]
  codes: {REDUCTION: [], OTHER: [], ROE-SN: [roe_seine], ROE-GN: [roe_gillnet]}
  description: Fishery. REDUCTION and OTHER both become the gear `other`.
age: {type: age, aliases: [age class, age group, classe d'âge], min: 0, max: 40, description: Age in years.}
grams: {type: number, unit: g, aliases: [grammes, weight, poids, mean weight, average weight, avg weight, mean wt, poids moyen, weight at age, wt], above: 0, usual: [3, 500], description: Mean weight of a fish.}
tonnes: {type: number, unit: t, aliases: [metric tonnes], min: 0, usual: [0, 500000]}
area: {type: label, optional: true, aliases: [sub-stock, sous-stock, sub-area, secteur], description: Sub-stock. Blank means the stock as a whole.}
note: {type: text, optional: true, aliases: [notes, comment, comments, remarque, remarques, remarks, commentaire, commentaires], description: Free text. It never affects a result.}
month: {type: month, header: Month, aliases: [mois], min: 1, max: 12, description: "Month, by number or name."}
section: {type: integer, header: Section, min: 0, max: 999, description: Herring section.}
statistical_area:
  type: integer
  header: StatArea
  aliases: [statistical area, zone statistique]
  min: 0
  max: 999
  description: Statistical area.
gear_code: {type: integer, header: GearCode, aliases: [code d'engin, code engin], min: 0, description: "29 is seine, 19 gillnet."}
location:
  type: integer
  header: Loc_Code
  aliases: [location code, code de localisation, code localisation, code d'emplacement, code emplacement, code du lieu, code de lieu, code lieu]
  min: 0
  description: Location code.
spawn_number:
  type: integer
  header: Spawn_Number
  aliases: [numéro de frai, numéro du frai, numéro frai]
  min: 0
  description: Number of the spawn at its location in its year.
spawn_method:
  type: code
  header: Method
  aliases: [méthode]
  blank: true
  codes: {surface: [], dive: [plongée], incomplete: [incomplet, incomplète]}
  description: Only surface and dive spawns count.
bed: {type: label, header: Bed, aliases: [pool], blank: true, description: Spawning bed within the section.}
transect: {type: label, header: Transect, description: Transect within the spawn.}
station: {type: label, header: Station, description: Quadrat within the transect.}
metres: {type: number, unit: m, min: 0, usual: [0, 50000]}
layers: {type: number, blank: true, min: 0, usual: [0, 30], description: Egg layers.}
percent: {type: number, unit: "%", blank: true, min: 0, max: 100, description: Cover.}
longitude:
  type: text
  header: Longitude
  aliases: [lon, long, lng, Longitude (W), Longitude (O), Longitude (deg), Longitude (degrees)]
  optional: true
  description: For the maps, as -124.5 or 124°30'W. One that cannot be read is only a warning.
latitude: {type: text, header: Latitude, aliases: [lat, Latitude (N), Latitude (deg), Latitude (degrees)], optional: true, description: Likewise.}
