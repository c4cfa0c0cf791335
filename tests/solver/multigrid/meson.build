test('multigrid',
  executable('test-multigrid', 'test_collar.c', 'test_cycle.c', 'test_problems.c',
    dependencies: [core_dep, criterion, solver_fixture]),
  args: ['-j1'], env: test_environment, timeout: 180)
