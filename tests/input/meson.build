subdir('plugins')

input_tests = executable('input-tests',
  'support.c', 'language.c', 'derivatives.c', 'enclosure.c', 'model.c', 'refusals.c', 'physics.c',
  'files.c', 'replay.c', 'fuzz/targets.c',
  dependencies: [core_dep, criterion])
test('input', input_tests, args: ['-j1'], env: test_environment,
  depends: [probe_plugins, curve_plugins], timeout: 120)

# Compiled here so that the linters see it; fuzz/run links it with libFuzzer.
static_library('input-fuzz', 'fuzz/entry.c', c_args: '-DFUZZ_TARGET=fuzz_problem',
  dependencies: core_dep)
