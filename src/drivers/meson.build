core_sources += files(
  'prepare.c',
  'richardson.c',
  'solution.c',
  'solve.c',
  'speedup.c',
  'study.c',
  'summary.c',
  'validate.c',
)
