title: Understory transects
group: survey
description: >-
  One row per dive transect.
key: [year, location, spawn_number, transect]
ranked_by: [year, location, spawn_number]
parent: spawn_events
columns:
  year: {like: record_year}
  location: {like: location}
  spawn_number: {like: spawn_number}
  transect: {like: transect}
  width: {like: metres, header: Width_Recorded, description: Width before the correction for lead-line shrinkage.}
  quadrat_size: {type: number, header: Quadrat_Size, unit: m², above: 0, description: Area of a quadrat.}
