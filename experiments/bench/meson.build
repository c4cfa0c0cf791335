# `run` builds this, and the peers that are installed.
executable('probe', 'probe.c', 'kernels.c', dependencies: core_dep, build_by_default: false)
executable('critical-path', 'critical_path.c', dependencies: core_dep, build_by_default: false,
  link_args: ['-Wl,--wrap=parallel_run', '-Wl,--wrap=task_tree_ascend',
    '-Wl,--wrap=task_tree_descend', '-Wl,--wrap=task_tree_share'])
