title: Spawn index
group: summary
description: >-
  An absent row or a blank value means not surveyed, never zero biomass.
  A year may have a row for each method, in one file; its index is their sum.
amount: tonnes
key: [stock, year, area, method]
ranked_by: [stock, year]
columns:
  stock: {like: stock}
  year: {like: year}
  method: {type: code, aliases: [méthode, survey, survey method, survey type, relevé, type de relevé, méthode de relevé], blank: true, codes: {surface: [], dive: [plongée]}, description: Survey method. Needed beside a value.}
  tonnes: {like: tonnes, aliases: [index, metric tonnes, spawn index, spawn, spawners, spawn biomass, survey biomass, biomass, indice, indice du frai, indice de frai, frai, biomasse], blank: true, description: Spawners.}
  area: {like: area}
  note: {like: note}
