core_sources += files(
  'blas.c',
  'cgroup.c',
  'dense.c',
  'gauss.c',
  'memory.c',
  'parallel.c',
  'root.c',
  'status.c',
  'system_file.c',
  'task_tree.c',
  'team.c',
  'text.c',
)
