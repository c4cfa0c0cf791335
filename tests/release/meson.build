# Release 0.1 as its users have it. Its headers, problem files and results are never edited.
released_includes = include_directories('include')
released_plugins = []
foreach kind : ['curve', 'element']
  released_plugins += shared_module('released-' + kind, 'released_' + kind + '.c', name_prefix: '',
    include_directories: released_includes, dependencies: libm, gnu_symbol_visibility: 'hidden')
endforeach
released_needs = [released_plugins, curve_plugins, element_plugins, ife]

test('released_program',
  executable('test-released-program', 'test_released_program.c', link_with: libife,
    include_directories: released_includes, dependencies: [criterion, libm]),
  args: '-j1', env: test_environment, depends: released_needs, timeout: 120)

foreach name : ['released_abi', 'released_command']
  test(name, python, args: ['-B', '-X', 'utf8', '-m', 'unittest', 'test_' + name],
    env: test_environment, workdir: meson.current_source_dir(), depends: released_needs,
    timeout: 120)
endforeach
