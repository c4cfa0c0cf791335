suites += files('test_geometry.c')
suites += files('test_random.c')
suites += files('test_long_shapes.c')
suites += files('test_switches.c')
