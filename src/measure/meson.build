core_sources += files(
  'advice.c',
  'bounds.c',
  'consistency.c',
  'flux.c',
  'integrals.c',
  'locate.c',
  'readings.c',
  'run_integrals.c',
  'sampling.c',
  'surfaces.c',
)
