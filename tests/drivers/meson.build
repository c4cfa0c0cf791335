suites += files('test_allocation.c')
suites += files('test_api.c')
suites += files('test_homogenize.c')
suites += files('test_richardson.c')
