drawing_sources = files('chain.c', 'curve_contact.c', 'dxf_blocks.c', 'dxf_entity.c',
  'dxf_figure.c', 'dxf_index.c', 'dxf_layers.c', 'dxf_polyline.c', 'dxf_spline.c', 'dxf_tags.c',
  'junctions.c', 'pen.c', 'strokes.c')
drawing = declare_dependency(dependencies: outline,
  link_with: static_library('drawing', drawing_sources, gnu_symbol_visibility: 'hidden', pic: true,
    include_directories: [public_includes, private_includes, include_directories('..')]))
