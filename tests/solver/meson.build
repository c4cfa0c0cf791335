# Operators built without the assembly, for the folders below too.
solver_fixture = declare_dependency(sources: files('fixture.c'),
  include_directories: include_directories('.'))

test('solver',
  executable('test-solver', 'test_memory.c', 'test_operator.c', 'test_solve.c',
    dependencies: [core_dep, criterion, failing_allocator, solver_fixture]),
  args: ['-j1'], env: test_environment, timeout: 180)

subdir('direct')
subdir('multigrid')
