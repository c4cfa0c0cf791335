elements_on_trial = [
  shared_module('faulty', 'faulty.c', name_prefix: '', include_directories: public_includes,
    dependencies: openmp),
  shared_module('mixed-q1', '../../elements/template/mixed-q1.c', name_prefix: '',
    include_directories: public_includes),
]

suites = ['allocation', 'check', 'contrast', 'geometry', 'homogenize', 'paper', 'physics', 'random',
  'verify']
sources = ['support.c']
foreach suite : suites
  sources += 'test_' + suite + '.c'
endforeach
test_core = executable('test-core', sources, dependencies: [core_dep, criterion, failing_allocator])
foreach suite : suites
  test(suite, test_core, args: ['-j1', '--filter', suite + '/*'], env: test_environment,
    depends: [curve_plugins, element_plugins, elements_on_trial, cauchy_plugins], timeout: 1800)
endforeach
