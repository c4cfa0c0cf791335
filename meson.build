project('libife', 'c', version: '0.1.0', license: 'GPL-3.0-or-later', meson_version: '>=0.61',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release'])

cc = meson.get_compiler('c')
add_project_arguments('-D_GNU_SOURCE', '-DIFE_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla',
    '-Wformat=2', '-Wundef', '-Wwrite-strings', '-fno-math-errno', '-fno-trapping-math',
    '-ffp-contract=fast'),
  language: 'c')

libm = cc.find_library('m')
openmp = dependency('openmp')
gsl = declare_dependency(dependencies: [cc.find_library('gsl'), libm])

public_includes = include_directories('src/include')
private_includes = include_directories('src')
# Plugins sit in this folder beside the library, in the build tree as when installed.
plugin_folder = 'ife-plugins'
plugin_install_dir = get_option('libdir') / plugin_folder

# The way up to the prefix from these folders, so that an installed tree can be moved.
to_prefix = {}
foreach name : ['bindir', 'libdir']
  steps = []
  foreach part : get_option(name).split('/')
    steps += '..'
  endforeach
  to_prefix += {name: '/'.join(steps)}
endforeach

subdir('src')
subdir('elements')
subdir('interfaces')
subdir('experiments')
criterion = dependency('criterion', required: get_option('tests'))
if criterion.found()
  subdir('tests')
endif

install_subdir('experiments/cases', install_dir: get_option('datadir') / 'ife/examples',
  strip_directory: true)
install_data('docs/solve_file.c', rename: 'circle.c',
  install_dir: get_option('datadir') / 'ife/examples')
install_subdir('docs', install_dir: get_option('datadir') / 'doc/ife', strip_directory: true)
install_data('LICENSE', install_dir: get_option('datadir') / 'doc/ife')
