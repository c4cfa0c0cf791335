outline_sources = files('outline/bezier.c', 'outline/cubic_fit.c', 'outline/curved_figure.c',
  'outline/figure.c', 'outline/foreign_format.c', 'outline/loop_division.c', 'outline/outline.c',
  'outline/point_file.c', 'outline/point_line.c', 'outline/self_contact.c', 'outline/whole_file.c')
# Point files are decoded by the same code as problem files. It is linked in, and not exported.
outline = declare_dependency(dependencies: core_dep, link_args: '-Wl,--exclude-libs,ALL',
  link_with: static_library('outline', outline_sources, gnu_symbol_visibility: 'hidden', pic: true,
    include_directories: [public_includes, private_includes]))
subdir('drawing')
subdir('picture')

# For each plugin: what it needs beyond its own file.
curves = {
  'circle': [],
  'dxf': [drawing],
  'ellipse': [],
  'image': [picture],
  'levelset': [],
  'line': [],
  'polar': [],
  'polygon': [outline],
  'rectangle': [],
  'spline': [outline],
}
curve_plugins = []
foreach name, needs : curves
  curve_plugins += shared_module(name, name + '.c', name_prefix: '', dependencies: [libm, needs],
    include_directories: [public_includes, private_includes], gnu_symbol_visibility: 'hidden',
    install: true, install_dir: plugin_install_dir)
endforeach

# The conformance suite looks for a plugin's example file beside the plugin.
foreach example : ['dxf-example.dxf', 'image-example.png']
  configure_file(input: example, output: example, copy: true, install_dir: plugin_install_dir)
endforeach
install_subdir('template', install_dir: get_option('datadir') / 'ife/templates/curve',
  strip_directory: true)
