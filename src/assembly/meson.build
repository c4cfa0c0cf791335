core_sources += files('anchors.c', 'block.c', 'bulk.c', 'constraints.c', 'face.c', 'form.c', 'row.c',
  'rows.c', 'system.c', 'trace.c', 'volume.c')
