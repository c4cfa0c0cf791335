# Pictures, as curves and as maps. The curves' tests lend their fixture.
test_pictures = executable('test-pictures', 'test_image.c', '../interfaces/curve_support.c',
  dependencies: [criterion, core_dep], include_directories: include_directories('../interfaces'))
test('image', test_pictures, args: '-j1', env: test_environment, timeout: 600,
  depends: [curve_plugins, element_plugins])

foreach name : ['labels', 'map_files', 'map_fields', 'map_integrals']
  test(name, python, args: ['-B', '-X', 'utf8', '-m', 'unittest', 'test_' + name],
    env: test_environment, workdir: meson.current_source_dir(), depends: ife, timeout: 600)
endforeach

test_maps = executable('test-maps', 'test_map_arrays.c', 'test_rasters.c',
  dependencies: test_support)
test('map_library', test_maps, args: '-j1', env: test_environment, timeout: 1800,
  depends: element_plugins)

# Compiled here so that it keeps up with the code; ./fuzz links it with libFuzzer.
static_library('raster-fuzz', 'fuzz_raster.c', dependencies: core_dep)
