core_sources += files('axis.c', 'canvas.c', 'isolines.c', 'escape.c', 'field_picture.c', 'file.c',
  'json.c', 'json_listings.c', 'json_results.c', 'lattice.c', 'mesh.c', 'mtx.c', 'nodes.c', 'picture_pen.c',
  'plot.c', 'study_csv.c', 'study_picture.c', 'vtu.c', 'write.c')
# Cairo is loaded when a picture is drawn, so only its headers are needed here.
core_dependencies += [dependency('jansson', version: '>=2.11'),
  dependency('cairo', include_type: 'system').partial_dependency(compile_args: true, includes: true)]
