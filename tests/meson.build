test_environment = environment({
  'IFE_SOURCE_ROOT': meson.project_source_root(),
  'IFE_BUILD_ROOT': meson.project_build_root(),
  'IFE_PLUGIN_PATH': ':'.join(meson.project_build_root() / 'elements',
    meson.project_build_root() / 'interfaces'),
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  'OMP_WAIT_POLICY': 'passive',
})
# The system's Python comes first: it is the one that has the distribution's meshio.
python = find_program('/usr/bin/python3', 'python3')

# The folders mirror src/. To add the Criterion suite NAME, write test_NAME.c and add it to `suites`
# in its folder. These are linked into one program, and each is run as a test of its own.
suites = []
suite_helpers = [] # other sources of that program
suite_plugins = [curve_plugins, element_plugins, cauchy_plugins]
subdir('support')
subdir('formula')
subdir('problem')
subdir('geometry')
subdir('space')
subdir('assembly')
subdir('measure')
subdir('drivers')
subdir('verify')
subdir('io')

suite_runner = executable('suites', suites, suite_helpers,
  dependencies: [test_support, dependency('threads')])
foreach source : suites
  name = import('fs').stem(source).substring(5)
  test(name, suite_runner, args: ['-j1', '--filter', name + '/*'], env: test_environment,
    depends: suite_plugins, timeout: 1800)
endforeach

# These have programs of their own.
subdir('plugin')
subdir('solver')
subdir('host')
subdir('interfaces')
subdir('maps')
subdir('cli')
subdir('release')
