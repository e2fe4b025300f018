title: Giant-kelp plants
group: survey
description: >-
  One row per plant. Only plants with mature stalks count.
amount: stalks
ranked_by: [year, location, spawn_number]
parent: spawn_kelp_transects
columns:
  year: {like: record_year}
  location: {like: location}
  spawn_number: {like: spawn_number}
  transect: {like: transect}
  stalks: {type: integer, header: Mature, blank: true, min: 0, usual: [0, 200], description: Mature stalks.}
