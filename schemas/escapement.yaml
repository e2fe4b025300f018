title: Escapement
group: haist1988
description: >-
  Gives the spawn index and the total catch.
key: [stock, year]
ranked_by: [stock, year]
columns:
  stock: {like: stock, header: region}
  year: {like: year}
  spawners_tonnes: {like: tonnes, aliases: [], blank: true, description: Spawners.}
  catch_tonnes: {like: tonnes, aliases: [], description: Catch of all gears.}
  note: {like: note}
