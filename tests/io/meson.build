suites += files('test_escape.c')
suites += files('test_files.c')
suites += files('test_replay.c')

suite_helpers += files('fuzz/targets.c')
# Compiled here so that the linters see it; fuzz/run links it with libFuzzer.
static_library('input-fuzz', 'fuzz/fuzzer.c', c_args: '-DFUZZ_TARGET=fuzz_problem',
  dependencies: core_dep)
