# Tests of the direct solvers.
