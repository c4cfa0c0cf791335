test_environment = environment({
  'IFE_SOURCE_ROOT': meson.project_source_root(),
  'IFE_BUILD_ROOT': meson.project_build_root(),
  'IFE_PLUGIN_PATH': ':'.join(meson.project_build_root() / 'elements',
    meson.project_build_root() / 'interfaces'),
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  'OMP_WAIT_POLICY': 'passive',
})

failing_allocator = declare_dependency(sources: files('failing_allocator.c'),
  include_directories: include_directories('.'),
  link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc')

subdir('input')
subdir('interfaces')
subdir('solver')
subdir('core')
subdir('command')
