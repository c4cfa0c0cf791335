suites += files('test_derivatives.c')
suites += files('test_enclosure.c')
suites += files('test_language.c')
