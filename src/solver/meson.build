core_sources += files(
  'iteration.c',
  'operator.c',
  'operator_row.c',
  'queue.c',
  'scaled_norm.c',
  'solver.c',
  'sparse.c',
  'subset.c',
  'vector.c',
)
subdir('direct')
subdir('multigrid')
