core_sources += files(
  'cores.c',
  'modes.c',
  'necks.c',
  'points.c',
  'walls.c',
  'wedges.c',
)
