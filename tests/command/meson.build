executable('planted-leak', 'planted_leak.c', dependencies: criterion, build_by_default: false)

test('api', executable('test-api', 'api.c', 'escape.c', 'richardson.c',
    dependencies: [core_dep, criterion, dependency('threads'), failing_allocator]),
  args: '-j1', env: test_environment, timeout: 120)

# The system's Python comes first: it is the one that has the distribution's meshio.
python = find_program('/usr/bin/python3', 'python3')
foreach name : ['usage', 'results', 'outputs']
  test(name, python, args: ['-B', '-X', 'utf8', '-m', 'unittest', 'test_' + name],
    env: test_environment, workdir: meson.current_source_dir(), depends: ife, timeout: 120)
endforeach
