suites += files('test_contrast.c')
