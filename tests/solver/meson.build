test('solver',
  executable('test-solver', 'fixture.c', 'test_band.c', 'test_cycle.c', 'test_memory.c',
    'test_operator.c', 'test_problems.c', 'test_solve.c',
    dependencies: [core_dep, criterion, failing_allocator]),
  args: ['-j1'], env: test_environment, timeout: 180)
