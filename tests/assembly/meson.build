suites += files('test_paper.c')
suites += files('test_physics.c')
