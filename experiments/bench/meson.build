# `run` builds this, and the peers that are installed.
executable('probe', 'probe.c', 'kernels.c', dependencies: core_dep, build_by_default: false)
