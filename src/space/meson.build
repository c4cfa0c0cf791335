core_sources += files(
  'basis.c',
  'energy.c',
  'functional.c',
  'immerse.c',
  'interface.c',
  'interpolate.c',
  'owned.c',
  'reference.c',
  'space.c',
  'table.c',
)
