title: Catch at age
group: haist1988
description: >-
  Gives the age composition, and the shares of the gears in the catch.
key: [stock, year, fishery]
ranked_by: [stock, year]
columns:
  stock: {like: stock, header: region}
  year: {like: year}
  fishery: {like: fishery}
  percent_age_1: {like: percent, blank: false, description: Share of age 1.}
  percent_age_2: {like: percent, blank: false, description: Share of age 2.}
  percent_age_3: {like: percent, blank: false, description: Share of age 3.}
  percent_age_4: {like: percent, blank: false, description: Share of age 4.}
  percent_age_5: {like: percent, blank: false, description: Share of age 5.}
  percent_age_6: {like: percent, blank: false, description: Share of age 6.}
  percent_age_7: {like: percent, blank: false, description: Share of age 7.}
  percent_age_8: {like: percent, blank: false, description: Share of age 8.}
  percent_age_9: {like: percent, blank: false, description: Share of age 9.}
  percent_age_10: {like: percent, blank: false, description: Share of age 10 and older.}
  number_aged: {type: number, min: 0, description: Fish aged; 0 where the percentages were assumed.}
  sample_weight: {type: number, above: 0, description: Weight of the sample in the likelihood.}
  catch_number: {type: number, min: 0, description: Fish caught.}
  note: {like: note}
