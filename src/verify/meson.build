core_sources += files(
  'check.c',
  'check_identities.c',
  'check_quadrature.c',
  'curve_trial.c',
  'report.c',
  'verify.c',
  'verify_curve.c',
  'verify_element.c',
  'verify_segments.c',
)
