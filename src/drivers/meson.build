core_sources += files(
  'conductance.c',
  'entry.c',
  'homogenize.c',
  'prepare.c',
  'richardson.c',
  'solution.c',
  'solve.c',
  'solving.c',
  'speedup.c',
  'study.c',
  'summary.c',
  'validate.c',
)
subdir('adapt')
