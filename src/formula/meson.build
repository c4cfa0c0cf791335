core_sources += files('derivative.c', 'enclose.c', 'encoding.c', 'formula.c', 'functions.c',
  'graph.c', 'interval.c', 'lexer.c', 'map.c', 'map_storage.c',
  'names.c', 'parser.c', 'program.c', 'unicode.c')

# Products are rounded before they are added. Fused, 1 - (x/a)^2 could be negative at x = a, and a
# loop's vector body and its remainder could round differently.
core_dependencies += declare_dependency(link_with: static_library('ife-evaluate', 'evaluate.c',
  c_args: cc.get_supported_arguments('-ffp-contract=off', '-funroll-loops'), dependencies: openmp,
  include_directories: [public_includes, private_includes], gnu_symbol_visibility: 'hidden',
  pic: true))

# glibc's vector functions for AVX2, which are all there from version 2.35.
libmvec = cc.find_library('mvec', required: false)
if libmvec.found() and cc.has_function('_ZGVdN4v_erf', dependencies: [libmvec, libm])
  core_dependencies += declare_dependency(compile_args: '-DHAVE_LIBMVEC', dependencies: libmvec)
endif
