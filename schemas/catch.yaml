title: Catch
group: summary
description: >-
  An absent row means no catch.
key: [stock, year, gear, area]
ranked_by: [stock, year, gear]
columns:
  stock: {like: stock}
  year: {like: year}
  gear: {like: gear}
  tonnes: {like: tonnes, aliases: [catch_t, catch tonnes, metric tonnes], withheld: true, description: Landed weight.}
  area: {like: area}
  note: {like: note}
