core_sources += files('band.c', 'band_factor.c', 'cholesky.c', 'columns.c', 'direct.c',
  'dissection.c', 'factor.c', 'galerkin.c', 'island.c', 'iteration.c', 'lu.c', 'measure.c',
  'multigrid.c', 'operator.c', 'partition.c', 'queue.c', 'row.c', 'segment.c', 'slot_sweep.c',
  'solver.c', 'sparse.c', 'subset.c', 'sweep.c', 'sweep_plan.c', 'transfer.c', 'transfer_stencil.c',
  'triangle.c', 'vector.c')

# SuiteSparse 5 has no pkg-config files.
suitesparse = declare_dependency(
  dependencies: [openblas, cc.find_library('cholmod'), cc.find_library('umfpack')])
core_dependencies += suitesparse
