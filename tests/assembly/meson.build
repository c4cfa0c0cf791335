suites += files('test_paper.c')
suites += files('test_physics.c')
suites += files('test_conditions.c')
suites += files('test_schemes.c')
