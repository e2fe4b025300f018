title: Giant-kelp transects
group: survey
description: >-
  One row per Macrocystis transect.
key: [year, location, spawn_number, transect]
ranked_by: [year, location, spawn_number]
parent: spawn_events
columns:
  year: {like: record_year}
  location: {like: location}
  spawn_number: {like: spawn_number}
  transect: {like: transect}
  width: {like: metres, header: Width, description: Length of the transect across the spawn.}
  height: {like: metres, header: Height, blank: true, usual: [0, 40], description: Mean height of the plants.}
  layers: {like: layers, header: Layers}
