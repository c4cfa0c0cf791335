test('direct',
  executable('test-direct', 'networks.c', 'test_factorization.c', 'test_ordering.c',
    dependencies: [core_dep, criterion, failing_allocator, solver_fixture]),
  args: ['-j1'], env: test_environment, timeout: 180)
