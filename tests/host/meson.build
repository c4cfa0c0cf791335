# The library inside other programs, and under the limits and settings of a cluster.
host_programs = [
  executable('embedding', 'embedding.c', dependencies: [libife_dep, openmp, dependency('threads')]),
  executable('unloading', 'unloading.c', include_directories: public_includes,
    dependencies: cc.find_library('dl', required: false)),
  # Stands in for OpenBLAS's build for POSIX threads, in front of the system's BLAS.
  shared_module('threaded-blas', 'threaded_blas.c', name_prefix: '',
    dependencies: dependency('openblas')),
]

foreach name : ['settings', 'limits', 'embedding', 'speedup']
  test(name, python, args: ['-B', '-X', 'utf8', '-m', 'unittest', 'test_' + name], suite: 'host',
    env: test_environment, workdir: meson.current_source_dir(), timeout: 300,
    depends: [ife, host_programs, suite_plugins])
endforeach

test('cgroups', executable('test-cgroups', 'test_cgroups.c', dependencies: [core_dep, criterion]),
  args: ['-j1'], suite: 'host', env: test_environment)
