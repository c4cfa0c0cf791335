core_sources += files('derivative.c', 'enclose.c', 'evaluate.c', 'formula.c', 'functions.c',
  'graph.c', 'interval.c', 'lexer.c', 'names.c', 'parser.c', 'program.c', 'unicode.c')

# glibc's vector functions for AVX2, which are all there from version 2.35.
libmvec = cc.find_library('mvec', required: false)
if libmvec.found() and cc.has_function('_ZGVdN4v_erf', dependencies: [libmvec, libm])
  core_dependencies += declare_dependency(compile_args: '-DHAVE_LIBMVEC', dependencies: libmvec)
endif
