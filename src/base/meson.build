core_sources += files(
  'cgroup.c',
  'dense.c',
  'gauss.c',
  'memory.c',
  'parallel.c',
  'root.c',
  'status.c',
  'system_file.c',
  'team.c',
  'text.c',
)
