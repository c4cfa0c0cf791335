/* The model space of a DXF file, with every block reference drawn out. */
#ifndef DRAWING_DXF_BLOCKS_H
#define DRAWING_DXF_BLOCKS_H

#include "drawing/dxf_entity.h"
#include "drawing/dxf_layers.h"

/* Adds what lies on the selected layers to `strokes`, and notes the layers that it meets and the
 * first line with each kind of doubt. */
ife_status dxf_model_draw(const dxf_source *source, const dxf_index *index, dxf_layers *layers,
                          int32_t doubt_lines[DOUBT_KINDS], stroke_list *strokes);

#endif
