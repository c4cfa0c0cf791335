test('solver',
  executable('test-solver', 'fixture.c', 'test_memory.c', 'test_operator.c', 'test_problems.c',
    'test_solve.c', dependencies: [core_dep, criterion],
    link_args: '-Wl,--wrap=calloc,--wrap=realloc'),
  args: ['-j1'], env: test_environment, timeout: 180)
