suites += files('test_contrast.c')
suites += files('test_cuts.c')
suites += files('test_kit.c')
suites += files('test_pieces.c')

suite_plugins += shared_module('inspector', 'inspector.c', name_prefix: '',
  include_directories: public_includes, dependencies: libm)
suites += files('test_leaves.c')
