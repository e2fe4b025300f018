title: Locations
group: survey
description: >-
  The stock, statistical area and section of each location.
key: [location]
ranked_by: [location]
columns:
  location: {like: location}
  stock: {like: region}
  statistical_area: {like: statistical_area}
  section: {like: section}
  bed: {like: bed, optional: true}
  longitude: {like: longitude}
  latitude: {like: latitude}
