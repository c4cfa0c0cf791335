/* From a cell's arcs to its pieces, their inner faces and their spans on its edges. At this stage
 * a hole is a material like any other, and a face on a sheet still joins two pieces.
 *
 * The steps: prolong.c continues sheets to the cell's edge; slabs.c tiles the cell with patches;
 * patch_labels.c asks the curves what fills them; partition.c joins them into pieces and finds the
 * faces between those; spans.c records which piece touches each stretch of an edge. */
#ifndef GEOMETRY_PIECES_PARTITION_H
#define GEOMETRY_PIECES_PARTITION_H

#include "geometry/geometry.h"
#include "geometry/pieces/slabs.h"

typedef struct {
    cell_piece piece;
    double room, at[2]; /* the point furthest from the arcs, and about how far */
} patch_label;

/* One thread's scratch. Starts zeroed. */
typedef struct {
    slab_set slabs;
    patch_label *labels; /* per patch */
    int32_t *parent;     /* per patch: the sets of those that are joined */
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

/* One cell in the making. */
typedef struct {
    partitioner *work;
    const partition_input *in;
    const slab_set *set;
    band_cell *cell;
    precision fine;
} partition;

/* Fills in a cell whose place is set; its faces are the inner ones only. */
ife_status partition_cell(partitioner *work, const partition_input *in, band_cell *cell,
                          ife_error *error);
/* Leaves the pool to the caller. */
void partitioner_free(partitioner *work);

/* Marks a face as lying on the sheet, if any, that a divider stands for. */
void face_set_divider(const geometry *geo, cell_face *face, int32_t divider);

#endif
