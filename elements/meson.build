elements = {
  'cr': ['cr.c', []],
  'cr-mean': ['cr-mean.c', []],
  'p1': ['p1.c', []],
  'q1': ['q1.c', []],
  'q1-robust': ['q1-robust.c', []],
  'q2': ['qp.c', ['-DDEGREE=2']],
  'q3': ['qp.c', ['-DDEGREE=3']],
  'q4': ['qp.c', ['-DDEGREE=4']],
  'q5': ['qp.c', ['-DDEGREE=5']],
  'q6': ['qp.c', ['-DDEGREE=6']],
  'rq1': ['rq1.c', []],
  'rq1-mean': ['rq1-mean.c', []],
}
element_plugins = []
foreach name, recipe : elements
  element_plugins += shared_module(name, recipe[0], c_args: recipe[1], name_prefix: '',
    include_directories: public_includes, gnu_symbol_visibility: 'hidden',
    install: true, install_dir: plugin_install_dir)
endforeach

install_subdir('template', install_dir: get_option('datadir') / 'ife/templates/element',
  strip_directory: true)
