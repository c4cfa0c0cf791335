core_sources += files(
  'cholesky.c',
  'columns.c',
  'direct.c',
  'dissection.c',
  'factor.c',
  'lu.c',
  'substitution.c',
)

# SuiteSparse 5 has no pkg-config files.
suitesparse = declare_dependency(
  dependencies: [openblas, cc.find_library('cholmod'), cc.find_library('umfpack')])
core_dependencies += suitesparse
