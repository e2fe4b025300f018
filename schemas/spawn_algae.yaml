title: Algae in quadrats
group: survey
description: >-
  One row per type of vegetation in a quadrat.
key: [year, location, spawn_number, transect, station, alga]
ranked_by: [year, location, spawn_number]
parent: spawn_quadrats
columns:
  year: {like: record_year}
  location: {like: location}
  spawn_number: {like: spawn_number}
  transect: {like: transect}
  station: {like: station}
  alga:
    type: code
    header: Type_Vegetation
    codes: {GR: [], GG: [], KF: [], KS: [], LA: [], RW: [], SM: [], SA: []}
    description: Grasses, grunge, flat kelp, standing kelp, leafy algae, rockweed, sargassum, stringy algae.
  layers: {like: layers, header: Layers_Vegetation}
  percent: {like: percent, header: Percent_Vegetation, max: 1000, description: Cover. Over 100 is capped with a warning.}
