core_sources += files('arc.c', 'band.c', 'clip.c', 'crossing.c', 'faces.c', 'geometry.c', 'graph.c',
  'grid.c', 'outline.c', 'paint.c', 'partition.c', 'rule.c', 'shape.c', 'slabs.c', 'topology.c',
  'trace.c')
