# Each folder adds to these. A folder includes only those before it.
core_sources = []
core_dependencies = [libm, openmp, gsl, dependency('threads')]
subdir('base')
subdir('formula')
subdir('raster')
subdir('plugin')
subdir('problem')
subdir('geometry')
subdir('features')
subdir('space')
subdir('solver')
subdir('assembly')
subdir('measure')
subdir('drivers')
subdir('verify')
subdir('io/input')
subdir('io/output')

# Tests link the static library, to reach what the shared one hides.
core = static_library('ife-core', core_sources, dependencies: core_dependencies,
  include_directories: [public_includes, private_includes], gnu_symbol_visibility: 'hidden',
  pic: true)
core_dep = declare_dependency(link_with: core, dependencies: core_dependencies,
  include_directories: [public_includes, private_includes])

libife = shared_library('ife', link_whole: core, dependencies: core_dependencies,
  # Never unloaded: OpenMP's waiting threads would be left running code that is gone.
  link_args: ['-Wl,--version-script=' + meson.current_source_dir() / 'ife.map', '-Wl,-z,nodelete'],
  link_depends: 'ife.map', version: meson.project_version(), soversion: '0', install: true)
libife_dep = declare_dependency(link_with: libife, include_directories: public_includes)
install_subdir('include/ife', install_dir: get_option('includedir'))
configure_file(input: 'ife.pc.in', output: 'ife.pc', install_dir: get_option('libdir') / 'pkgconfig',
  configuration: {'version': meson.project_version(), 'plugin_folder': plugin_folder,
    'prefix': '${pcfiledir}/..' / to_prefix['libdir'],
    'libdir': '${prefix}' / get_option('libdir'),
    'includedir': '${prefix}' / get_option('includedir'),
    'datadir': '${prefix}' / get_option('datadir')})

subdir('cli')
