test('multigrid',
  executable('test-multigrid', 'test_algebraic.c', 'test_collar.c', 'test_cycle.c',
    'test_problems.c',
    dependencies: [core_dep, criterion, failing_allocator, solver_fixture]),
  args: ['-j1'], env: test_environment, timeout: 180)
