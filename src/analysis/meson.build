core_sources += files('report.c')
core_sources += files('curve_trial.c', 'verify_curve.c', 'verify_segments.c')
