# For each plugin: what it needs beyond its own file.
curves = {
  'circle': [],
  'ellipse': [],
  'levelset': [],
  'line': [],
  'rectangle': [],
}
curve_plugins = []
foreach name, needs : curves
  curve_plugins += shared_module(name, name + '.c', name_prefix: '', dependencies: [libm, needs],
    include_directories: public_includes, gnu_symbol_visibility: 'hidden', install: true,
    install_dir: plugin_install_dir)
endforeach
