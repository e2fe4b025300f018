title: Spawns
group: survey
description: >-
  One row per spawn.
key: [year, location, spawn_number]
ranked_by: [year, location, spawn_number]
parent: locations
columns:
  year: {like: record_year}
  location: {like: location}
  spawn_number: {like: spawn_number}
  method: {like: spawn_method}
  length: {like: metres, header: Length, aliases: [longueur], blank: true, description: Length along the shore.}
  width: {like: metres, header: Width, aliases: [largeur], optional: true, description: Observed width.}
  length_vegetation: {like: metres, header: Length_Vegetation, optional: true, description: Length of the understory spawn.}
  length_macrocystis: {like: metres, header: Length_Macrocystis, optional: true, description: Length of the giant-kelp spawn.}
