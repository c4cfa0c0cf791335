interface_includes = include_directories('../../interfaces')
plugins_on_trial = [
  shared_module('faulty', 'faulty_curve.c', name_prefix: '', dependencies: libm,
    include_directories: public_includes),
  shared_module('squircle', '../../interfaces/template/squircle.c', name_prefix: '',
    include_directories: public_includes),
]

curve_test_sources = files(
  'curve_support.c',
  'test_curve_conformance.c',
  'test_curve_solutions.c',
  'test_loader.c',
  'test_loops.c',
  'test_points.c',
  'test_self_contact.c',
  'test_shapes.c',
  'test_signs.c',
)
test_curves = executable('test-curves', curve_test_sources,
  dependencies: [criterion, outline, picture_libraries], include_directories: interface_includes)
test('curves', test_curves, args: '-j1', env: test_environment, timeout: 120,
  depends: [curve_plugins, plugins_on_trial, libife])

# Compiled here so that it keeps up with the code; ./fuzz links it with libFuzzer.
static_library('points-fuzz', 'fuzz_points.c', dependencies: core_dep,
  include_directories: interface_includes)
