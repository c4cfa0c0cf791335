executable('planted-leak', 'planted_leak.c', dependencies: criterion, build_by_default: false)

comma_locale = custom_target(output: 'de_DE', build_by_default: true,
  command: ['localedef', '-i', 'de_DE', '-f', 'ISO-8859-1', '@OUTDIR@/de_DE'])
command_environment = test_environment
command_environment.set('LOCPATH', meson.current_build_dir())
command_environment.set('PYTHONDONTWRITEBYTECODE', '1')
command_environment.set('PYTHONUTF8', '1')

test('api', executable('test-api', 'api.c', 'escape.c', 'richardson.c',
    dependencies: [core_dep, criterion, dependency('threads')],
    link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc'),
  args: '-j1', env: command_environment, depends: comma_locale, timeout: 120)

# The system's Python comes first: it is the one that has the distribution's meshio.
python = find_program('/usr/bin/python3', 'python3')
foreach name : ['usage', 'results', 'outputs']
  test(name, python, args: ['-m', 'unittest', 'test_' + name], env: command_environment,
    workdir: meson.current_source_dir(), depends: ife, timeout: 120)
endforeach
