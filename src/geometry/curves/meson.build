core_sources += files(
  'clip.c',
  'curve_arcs.c',
  'height.c',
  'level_set.c',
  'shape.c',
)
