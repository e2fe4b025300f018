title: Spawn on kelp
group: summary
description: >-
  Optional. An absent row means no harvest.
amount: product_kg
key: [stock, year, area]
ranked_by: [stock, year]
columns:
  stock: {like: stock}
  year: {like: year}
  product_kg: {type: number, unit: kg, aliases: [product, produit, spawn on kelp, SOK], withheld: true, min: 0, usual: [0, 2000000], description: Harvested product.}
  area: {like: area}
  note: {like: note}
