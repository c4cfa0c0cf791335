picture_libraries = raster_libraries
# Pictures are decoded by the same code as maps. It is linked in, and not exported.
picture = declare_dependency(dependencies: core_dep, link_args: '-Wl,--exclude-libs,ALL',
  sources: files('contour.c', 'corner_touch.c', 'picture.c', 'square.c'))
