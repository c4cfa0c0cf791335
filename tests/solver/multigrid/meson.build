test('multigrid',
  executable('test-multigrid', 'test_algebraic.c', 'test_collar.c', 'test_cycle.c',
    'test_problems.c',
    dependencies: [core_dep, criterion, failing_allocator, solver_fixture]),
  args: ['-j1'], env: test_environment, timeout: 180)

# For the benchmark's projection to more cores.
executable('queue-times', '../../../experiments/bench/queue_times.c', dependencies: core_dep,
  build_by_default: false,
  link_args: '-Wl,--wrap=queue_take,--wrap=queue_strips,--wrap=solver_new,--wrap=solver_solve')
