title: Weight at age
group: summary
description: >-
  A gap takes the mean of up to five earlier years; at the start, the first later value.
amount: grams
key: [stock, year, age, area]
ranked_by: [stock, year]
columns:
  stock: {like: stock}
  year: {like: year}
  age: {like: age}
  grams: {like: grams, blank: true}
  area: {like: area}
  note: {like: note}
