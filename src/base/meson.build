core_sources += files('memory.c', 'status.c', 'text.c')
core_sources += files('dense.c', 'gauss.c', 'parallel.c', 'root.c')
