core_sources += files('report.c')
core_sources += files('curve_trial.c', 'verify_curve.c', 'verify_segments.c')
core_sources += files('advice.c', 'bounds.c', 'consistency.c', 'flux.c', 'measure.c',
  'measure_run.c', 'prepare.c', 'sampling.c', 'solution.c', 'solve.c')
