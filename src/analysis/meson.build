core_sources += files('report.c')
core_sources += files('curve_trial.c', 'verify_curve.c', 'verify_segments.c')
core_sources += files('advice.c', 'bounds.c', 'consistency.c', 'flux.c', 'measure.c',
  'measure_run.c', 'prepare.c', 'sampling.c', 'solution.c', 'solve.c')
core_sources += files('study.c', 'study_richardson.c',
  'study_summary.c', 'validate.c')
core_sources += files('check.c', 'check_identities.c', 'check_quadrature.c', 'verify_element.c')
core_sources += files('verify.c')
