title: Recruitment forecast
group: summary
description: >-
  Optional. Sets the recruitment level of a forecast year, in place of the rules.
key: [stock, year]
ranked_by: [stock, year]
columns:
  stock: {like: stock}
  year: {like: year, description: The year that is forecast.}
  recruitment:
    type: code
    aliases: [recrutement]
    codes: {poor: [faible], average: [moyen], good: [bon]}
    description: Recruitment level.
  note: {like: note}
