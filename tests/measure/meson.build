suites += files('test_norms.c')
suites += files('test_totals.c')
suites += files('test_warnings.c')
suites += files('test_probes.c')
