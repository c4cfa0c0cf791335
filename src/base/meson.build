core_sources += files('memory.c', 'status.c', 'text.c')
