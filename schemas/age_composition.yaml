title: Age composition
group: summary
description: >-
  An absent row means no fish of that age, or no sample.
amount: count
key: [stock, year, gear, age, area]
ranked_by: [stock, year, gear]
columns:
  stock: {like: stock}
  year: {like: year}
  gear: {like: gear}
  age: {like: age}
  count: {type: number, aliases: [nombre, number, "n", number aged, fish aged, number of fish, n fish, counts, numbers, frequency, effectif, nombre de poissons], blank: true, min: 0, usual: [0, 100000], description: Fish aged.}
  area: {like: area}
  note: {like: note}
