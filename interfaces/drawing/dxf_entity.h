/* One entity of a DXF file, drawn in the coordinates of its block. */
#ifndef DRAWING_DXF_ENTITY_H
#define DRAWING_DXF_ENTITY_H

#include "drawing/dxf_index.h"
#include "drawing/pen.h"

/* What deserves a warning, once for the whole file. */
typedef enum { DOUBT_HATCH, DOUBT_SLOPE, DOUBT_EMPTY_ARC, DOUBT_FIT_POINTS, DOUBT_KINDS } dxf_doubt;

typedef struct {
    const dxf_source *source;
    const dxf_record *record, *block_end; /* a POLYLINE's vertices are the records after it */
    dxf_numbers numbers;
    pen pen;
    int32_t *doubt_lines; /* the first line with each kind of doubt, or 0 */
} dxf_entity;

/* Starts a message with the entity's line and kind. */
#define ENTITY_REFUSE(e, format, ...)                                                              \
    DXF_REFUSE((e)->source, (e)->record->tags.line, "this %.*s " format,                           \
               SPAN_ARGUMENTS((e)->record->kind), __VA_ARGS__)

/* Text, dimensions and the like, which bound nothing. */
bool dxf_is_annotation(span kind);

/* Draws any entity but an annotation or an INSERT, or refuses it. `numbers` have been read. */
ife_status dxf_entity_draw(dxf_entity *e);

/* ---- For the readers of single kinds */

void dxf_entity_doubt(const dxf_entity *e, dxf_doubt doubt);

/* The entity's own coordinates in its block's: the same, or with x reversed if it is seen from
 * below. One in a tilted plane is refused. */
ife_status dxf_entity_plane(const dxf_entity *e, placement *map);

/* Refuses an entity that lacks the x or y of a point. */
ife_status dxf_point_require(const dxf_entity *e, const dxf_numbers *numbers, int32_t code);

/* Notes a doubt if the heights differ enough to matter in something of this size. */
void dxf_entity_rise(const dxf_entity *e, ife_interval heights, double size);

static inline void interval_include(ife_interval *range, double value) {
    *range = (ife_interval){lesser(range->low, value), greater(range->high, value)};
}

ife_status dxf_lwpolyline_draw(dxf_entity *e);
ife_status dxf_polyline_draw(dxf_entity *e);
ife_status dxf_spline_draw(dxf_entity *e);

#endif
