# Pictures, as curves and as maps. The curves' tests lend their fixture.
test_pictures = executable('test-pictures', 'test_image.c', '../interfaces/curve_support.c',
  dependencies: [criterion, core_dep], include_directories: include_directories('../interfaces'))
test('image', test_pictures, args: '-j1', env: test_environment, timeout: 600,
  depends: [curve_plugins, element_plugins])

foreach name : ['labels', 'map_files', 'map_fields']
  test(name, python, args: ['-B', '-X', 'utf8', '-m', 'unittest', 'test_' + name],
    env: test_environment, workdir: meson.current_source_dir(), depends: ife, timeout: 600)
endforeach
