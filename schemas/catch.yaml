title: Catch
group: summary
description: >-
  An absent row means no catch.
amount: tonnes
key: [stock, year, gear, area]
ranked_by: [stock, year, gear]
columns:
  stock: {like: stock}
  year: {like: year}
  gear: {like: gear}
  tonnes: {like: tonnes, aliases: [catch, metric tonnes, catches, landings, landed, landed weight, catch weight, total catch, harvest, prises, captures, débarquements], withheld: true, description: Landed weight.}
  area: {like: area}
  note: {like: note}
