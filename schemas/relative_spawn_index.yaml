title: Relative spawn index
group: haist1988
description: >-
  The index to which the 1987 age-structured model is fitted.
key: [stock, year]
ranked_by: [stock, year]
columns:
  stock: {like: stock, header: region}
  year: {like: year}
  index: {type: number, above: 0, blank: true, description: Relative index; it has no unit.}
  note: {like: note}
