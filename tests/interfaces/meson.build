interface_includes = include_directories('../../interfaces')
plugins_on_trial = [
  shared_module('faulty', 'faulty_curve.c', name_prefix: '', dependencies: libm,
    include_directories: public_includes),
  shared_module('squircle', '../../interfaces/template/squircle.c', name_prefix: '',
    include_directories: public_includes),
]

curve_test_sources = files(
  'curve_support.c',
  'fuzz_curves.c',
  'test_curve_conformance.c',
  'test_curve_replay.c',
  'test_curve_solutions.c',
  'test_dxf.c',
  'test_loader.c',
  'test_loops.c',
  'test_points.c',
  'test_self_contact.c',
  'test_shapes.c',
  'test_signs.c',
)
test_curves = executable('test-curves', curve_test_sources,
  dependencies: [criterion, drawing, picture_libraries], include_directories: interface_includes)
test('curves', test_curves, args: '-j1', env: test_environment, timeout: 600,
  depends: [curve_plugins, element_plugins, plugins_on_trial, libife])

# Linked in under names of their own, since only then do their allocations pass through the wrapper.
linked_curves = []
foreach name : ['dxf', 'polygon', 'spline']
  linked_curves += static_library('linked-' + name, '../../interfaces' / name + '.c',
    c_args: '-Dife_plugin_entry=' + name + '_entry', dependencies: core_dep,
    include_directories: interface_includes)
endforeach
test('curve_memory',
  executable('test-curve-memory', 'test_curve_memory.c', link_with: linked_curves,
    dependencies: [criterion, drawing, failing_allocator], include_directories: interface_includes),
  args: '-j1', env: test_environment, timeout: 600, depends: curve_plugins)

test('drawings', python, args: ['-B', '-X', 'utf8', '-m', 'unittest', 'test_drawings'],
  env: test_environment, workdir: meson.current_source_dir(), timeout: 600,
  depends: [curve_plugins, element_plugins, ife])
