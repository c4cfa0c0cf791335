core_sources += files('decode.c', 'problem_file.c')
core_dependencies += dependency('inih')
