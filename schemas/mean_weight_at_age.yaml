title: Mean weight at age
group: haist1988
description: >-
  Long-term means. The roe-seine weights serve as the weight at age of every year.
key: [stock, fishery, age]
ranked_by: [stock]
columns:
  stock: {like: stock, header: region}
  fishery: {like: fishery}
  age: {like: age, min: 1, max: 10}
  grams: {like: grams}
  note: {like: note}
