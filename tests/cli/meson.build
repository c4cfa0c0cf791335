command_suites = []
command_suites += 'outputs'
command_suites += 'results'
command_suites += 'surface_commands'
command_suites += 'usage'

foreach name : command_suites
  test(name, python, args: ['-B', '-X', 'utf8', '-m', 'unittest', 'test_' + name],
    env: test_environment, workdir: meson.current_source_dir(), depends: ife, timeout: 120)
endforeach
