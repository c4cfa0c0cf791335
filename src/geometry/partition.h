/* From a cell's arcs to its pieces, their inner faces and their spans on its edges. At this stage
 * a hole is a material like any other, and a face on a sheet still joins two pieces. */
#ifndef GEOMETRY_PARTITION_H
#define GEOMETRY_PARTITION_H

#include "geometry/geometry.h"
#include "geometry/slabs.h"

/* One thread's scratch. Starts zeroed. */
typedef struct {
    slab_set slabs;
    struct patch_label *labels;
    int32_t *parent;
    cell_arc *arcs;
    cell_face *faces;
    edge_span *spans;
    int64_t label_capacity, parent_capacity, arc_capacity, face_capacity, span_capacity;
    arena pool; /* holds what the cells point to */
} partitioner;

typedef struct {
    const geometry *geo;
    int32_t index;        /* of the cell in the band */
    int32_t base;         /* its label, but for the shapes whose arcs it holds */
    const cell_arc *arcs; /* ordered by shape */
    int32_t arc_count;
} partition_input;

/* Fills in a cell whose place is set; its faces are the inner ones only. */
ife_status partition_cell(partitioner *work, const partition_input *in, band_cell *cell,
                          ife_error *error);
/* Leaves the pool to the caller. */
void partitioner_free(partitioner *work);

/* Marks a face as lying on the sheet, if any, that a divider stands for. */
void face_set_divider(const geometry *geo, cell_face *face, int32_t divider);

#endif
