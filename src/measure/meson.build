core_sources += files(
  'advice.c',
  'bounds.c',
  'cell_means.c',
  'consistency.c',
  'flux.c',
  'integrals.c',
  'locate.c',
  'map_advice.c',
  'readings.c',
  'run_integrals.c',
  'sampling.c',
  'surfaces.c',
)
