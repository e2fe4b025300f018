title: Quadrats
group: survey
description: >-
  One row per quadrat, with the eggs on the bottom. Blank is zero.
key: [year, location, spawn_number, transect, station]
ranked_by: [year, location, spawn_number]
parent: spawn_transects
columns:
  year: {like: record_year}
  location: {like: location}
  spawn_number: {like: spawn_number}
  transect: {like: transect}
  station: {like: station}
  bottom_layers: {like: layers, header: Layers_Bottom}
  bottom_percent: {like: percent, header: Percent_Bottom}
