title: Surface samples
group: survey
description: >-
  One row per sample. Intensity is used before 1979, and layers and cover from then.
ranked_by: [year, location, spawn_number]
parent: spawn_events
columns:
  year: {like: record_year}
  location: {like: location}
  spawn_number: {like: spawn_number}
  intensity: {type: integer, header: Intensity, aliases: [intensité], blank: true, min: 0, max: 9, description: 1 to 9; 1 to 5 before 1951.}
  grass_layers: {like: layers, header: Lay_Grass}
  grass_percent: {like: percent, header: Grass_Percent}
  rockweed_layers: {like: layers, header: Lay_Rockweed}
  rockweed_percent: {like: percent, header: Rockweed_Percent}
  kelp_layers: {like: layers, header: Lay_Kelp}
  kelp_percent: {like: percent, header: Kelp_Percent}
  brown_algae_layers: {like: layers, header: Lay_Brown_Algae}
  brown_algae_percent: {like: percent, header: Brown_Algae_Percent}
  leafy_red_layers: {like: layers, header: Lay_Leafy_Red}
  leafy_red_percent: {like: percent, header: Leafy_Red_Percent}
  stringy_red_layers: {like: layers, header: Lay_Stringy_Red}
  stringy_red_percent: {like: percent, header: Stringy_Red_Percent}
  rock_layers: {like: layers, header: Lay_Rock}
  rock_percent: {like: percent, header: Rock_Percent}
  other_layers: {like: layers, header: Lay_Other}
  other_percent: {like: percent, header: Other_Percent}
