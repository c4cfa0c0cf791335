core_sources += files(
  'anchors.c',
  'block.c',
  'bulk.c',
  'constraints.c',
  'face.c',
  'form.c',
  'gather.c',
  'rows.c',
  'system.c',
  'trace.c',
  'volume.c',
)
