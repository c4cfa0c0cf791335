# The program takes the folder ife-plugins beside it for the shipped one. Its discs have radius 0.5,
# and a user's have 0.25.
named_curve = files('named_curve.c')
discs = []
subdir('ife-plugins')
foreach file, name : {'own-newcomer': 'newcomer', 'second-newcomer': 'newcomer', 'own-spline': 'spline'}
  discs += shared_module(file, named_curve, name_prefix: '', include_directories: public_includes,
    c_args: ['-DNAME="@0@"'.format(name), '-DRADIUS=0.25'])
endforeach

test('precedence', executable('test-precedence', 'test_precedence.c', dependencies: test_support),
  args: '-j1', env: test_environment, depends: [discs, element_plugins], timeout: 120)
