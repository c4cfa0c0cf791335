suites += files('test_models.c')
suites += files('test_point_data.c')
suites += files('test_refusals.c')
