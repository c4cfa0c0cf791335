failing_allocator = declare_dependency(sources: files('failing_allocator.c'),
  include_directories: include_directories('.'),
  link_args: '-Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc')

# support.h solves problems and judges the results; reading.h stops at the model.
test_support = declare_dependency(
  link_with: static_library('test-support', 'solves.c', 'reading.c', 'written.c',
    dependencies: [core_dep, criterion]),
  dependencies: [core_dep, criterion, failing_allocator])

subdir('plugins')
executable('planted-leak', 'planted_leak.c', dependencies: criterion, build_by_default: false)
