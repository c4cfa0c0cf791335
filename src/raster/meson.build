core_sources += files(
  'npy.c',
  'png.c',
  'raster.c',
  'sample_type.c',
  'table_field.c',
  'text_table.c',
  'tiff.c',
)

raster_libraries = [dependency('libpng'), dependency('libtiff-4')]
core_dependencies += raster_libraries
