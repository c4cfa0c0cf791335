core_sources += files('cholesky.c', 'direct.c', 'dissection.c', 'factor.c', 'iteration.c', 'lu.c',
  'measure.c', 'operator.c', 'row.c', 'solver.c', 'subset.c', 'vector.c')

# SuiteSparse 5 has no pkg-config files.
suitesparse = declare_dependency(
  dependencies: [openblas, cc.find_library('cholmod'), cc.find_library('umfpack')])
core_dependencies += suitesparse
