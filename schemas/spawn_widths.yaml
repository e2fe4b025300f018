title: Median spawn widths
group: survey
description: >-
  For surface surveys. Leave Bed blank for a whole section, and Section too for a whole stock.
key: [stock, section, bed]
ranked_by: [stock, section, bed]
columns:
  stock: {like: stock, header: Region}
  section: {like: section, blank: true}
  bed: {like: bed}
  width: {like: metres, header: Width, aliases: [largeur], description: Median width.}
