/* From a DXF file's bytes to the figure that its loops bound. */
#ifndef DRAWING_DXF_FIGURE_H
#define DRAWING_DXF_FIGURE_H

#include "drawing/dxf_tags.h"
#include "outline/curved_figure.h"

/* The keys of the curve. */
typedef struct {
    const char *layers; /* NULL selects all */
    double scale;
    double tolerance; /* in the drawing's units; 0 leaves it to the reader */
} dxf_options;

/* A zero follows the bytes. The figure lives as long as the instance. Messages give places in the
 * drawing's own coordinates. */
ife_status dxf_figure_read(const dxf_source *source, span bytes, const dxf_options *options,
                           curved_figure *result);

#endif
