# Suites for what is measured on a solution: errors, fluxes, bounds and advice.
