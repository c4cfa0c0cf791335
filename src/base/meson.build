core_sources += files(
  'dense.c',
  'gauss.c',
  'memory.c',
  'parallel.c',
  'root.c',
  'status.c',
  'text.c',
)
