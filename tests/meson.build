test_environment = environment({
  'IFE_SOURCE_ROOT': meson.project_source_root(),
  'IFE_BUILD_ROOT': meson.project_build_root(),
  'IFE_PLUGIN_PATH': ':'.join(meson.project_build_root() / 'elements',
    meson.project_build_root() / 'interfaces'),
  'UBSAN_OPTIONS': 'halt_on_error=1:print_stacktrace=1',
  'OMP_WAIT_POLICY': 'passive',
})

subdir('input')
subdir('curves')
subdir('solver')
subdir('core')
subdir('command')
