core_sources += files(
  'bisection.c',
  'cholesky.c',
  'columns.c',
  'direct.c',
  'dissection.c',
  'factor.c',
  'factorization.c',
  'front.c',
  'greedy.c',
  'libraries.c',
  'minimum_fill.c',
  'panel.c',
  'quotient.c',
  'subdomain_cholmod.c',
  'subdomain_umfpack.c',
  'substitution.c',
  'substructure.c',
)

# These are loaded, not linked: see libraries.h. SuiteSparse 5 has no pkg-config files.
foreach name : ['cholmod', 'umfpack']
  cc.find_library(name, has_headers: 'suitesparse' / name + '.h')
endforeach
