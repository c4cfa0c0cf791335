ife = executable('ife', 'arguments.c', 'check.c', 'conductance.c', 'help.c', 'homogenize.c',
  'main.c', 'plugins.c', 'progress.c', 'results.c', 'runtime.c',
  'solve.c', 'spelling.c', 'study.c', 'study_tables.c', 'table.c',
  dependencies: [libife_dep, libm, openmp], install: true,
  install_rpath: '$ORIGIN' / to_prefix['bindir'] / get_option('libdir'))

install_man('ife.1')
install_data('completion.bash', rename: 'ife',
  install_dir: get_option('datadir') / 'bash-completion/completions')
