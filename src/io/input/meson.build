core_sources += files('decode.c', 'load.c')
core_dependencies += dependency('inih')
