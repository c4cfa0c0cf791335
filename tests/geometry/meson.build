suites += files('test_geometry.c')
suites += files('test_random.c')
