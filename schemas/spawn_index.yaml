title: Spawn index
group: summary
description: >-
  An absent row or a blank value means not surveyed, never zero biomass.
  A year may have a row for each method, in one file; its index is their sum.
key: [stock, year, area, method]
ranked_by: [stock, year]
columns:
  stock: {like: stock}
  year: {like: year}
  method: {type: code, aliases: [méthode, survey], codes: {surface: [], dive: [plongée]}, description: Survey method.}
  tonnes: {like: tonnes, aliases: [index_t, metric tonnes], blank: true, description: Spawners.}
  area: {like: area}
  note: {like: note}
