# Columns that several tables share. A table takes one with `like:` and may override any key.
#
#   type      stock, year, integer, number, age, month, date, code, label (an identifier) or text
#   header    the name in templates and docs, when it is not the column's own
#   aliases   other headers that are accepted; case, accents, spaces and punctuation never matter
#   unit      may follow the header, as in "Weight (g)"
#   optional  the column may be absent         blank     its cells may be empty
#   min, max  inclusive bounds                 above     an exclusive lower bound
#   usual     values outside draw a warning    withheld  WP is accepted, and means unknown
#   codes     each accepted code, with its other spellings
stock:
  type: stock
  aliases: [region, stock assessment region, SAR, région d'évaluation des stocks]
  description: Stock, by code or name.
region:
  like: stock
  header: Region
  blank: true
  description: Stock, by code or name. NA means outside every stock.
year:
  type: year
  aliases: [année, season, saison]
  min: 1900
  max: 2100
  description: Year in which the season ends, or the season.
record_year: {like: year, header: Year, aliases: [année]}
season: {like: year, header: Season, aliases: [saison], optional: true, description: "Season, such as 1987/88 or 19878."}
gear:
  type: code
  aliases: [engin, engin de pêche]
  codes:
    other: [autre, reduction, food and bait, special use]
    roe_seine: [ROE-SN, senne rogue]
    roe_gillnet: [ROE-GN, filet maillant rogue]
  description: Fishery. `other` is reduction, food and bait, and special use.
fishery:
  type: code
  aliases: [pêche]
  codes: {REDUCTION: [], OTHER: [], ROE-SN: [roe_seine], ROE-GN: [roe_gillnet]}
  description: Fishery. REDUCTION and OTHER both become the gear `other`.
age: {type: age, min: 0, max: 40, description: Age in years.}
grams: {type: number, unit: g, aliases: [grammes, weight_g], above: 0, usual: [3, 500], description: Mean weight of a fish.}
tonnes: {type: number, unit: t, aliases: [metric tonnes], min: 0, usual: [0, 500000]}
area: {type: label, optional: true, aliases: [sub-stock, sous-stock], description: Sub-stock. Blank means the stock as a whole.}
note: {type: text, optional: true, aliases: [notes, comment, comments, remarque], description: Free text. It never affects a result.}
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
