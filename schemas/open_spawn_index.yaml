title: DFO's open spawn index
group: open
description: >-
  One row per spawn, with its three parts already in tonnes. Gives the spawn index.
key: [year, location, spawn_number]
ranked_by: [stock, year]
columns:
  stock: {like: region}
  year: {like: record_year}
  statistical_area: {like: statistical_area, header: StatisticalArea, aliases: [StatArea, zone statistique]}
  section: {like: section}
  location: {like: location, header: LocationCode}
  spawn_number: {like: spawn_number, header: SpawnNumber}
  method: {like: spawn_method}
  surface_t: {like: tonnes, header: Surface, aliases: [SurfSI], blank: true, description: From the surface survey.}
  kelp_t: {like: tonnes, header: Macrocystis, aliases: [MacroSI], blank: true, description: On giant kelp.}
  understory_t:
    like: tonnes
    header: Understory
    aliases: [sous-étage, sous-bois, sous-couvert, UnderSI]
    blank: true
    description: On the understory.
  longitude: {like: longitude}
  latitude: {like: latitude}
