suites += files('test_check.c')
suites += files('test_conformance.c')

suite_plugins += shared_module('faulty', 'faulty_element.c', name_prefix: '',
  include_directories: public_includes, dependencies: openmp)
suite_plugins += shared_module('mixed-q1', '../../elements/template/mixed-q1.c', name_prefix: '',
  include_directories: public_includes)
