picture_libraries = [dependency('libpng'), dependency('libtiff-4')]
picture = declare_dependency(dependencies: picture_libraries,
  sources: files('contour.c', 'picture.c', 'png.c', 'tiff.c'))
