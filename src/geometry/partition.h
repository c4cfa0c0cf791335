/* From a cell's arcs to its pieces, their inner faces and their spans on its edges. */
#ifndef GEOMETRY_PARTITION_H
#define GEOMETRY_PARTITION_H

#include "geometry/shape.h"
#include "geometry/slabs.h"

/* One thread's scratch. Starts zeroed. */
typedef struct {
    slab_set slabs;
    struct patch_label *labels;
    int32_t *parent;
    cell_face *faces;
    edge_span *spans;
    int64_t label_capacity, parent_capacity, face_capacity, span_capacity;
    arena pool; /* holds what the cells point to */
} partitioner;

typedef struct {
    const grid *grid;
    const shape *shapes;
    bool triangles;
    int32_t index;        /* of the cell in the band */
    int32_t base;         /* its material, but for the shapes whose arcs it holds */
    const cell_arc *arcs; /* ordered by shape */
    int32_t arc_count;
} partition_input;

/* Fills in a cell whose i and j are set; its faces are the inner ones only. */
ife_status partition_cell(partitioner *work, const partition_input *input, band_cell *cell,
                          ife_error *error);
/* Leaves the pool to the caller. */
void partitioner_free(partitioner *work);

/* A cell of one material, without faces. It points to `pieces`. */
band_cell cell_whole(int64_t i, int64_t j, bool triangles, int32_t index, cell_piece pieces[2]);

/* The piece that holds a point, or else the nearest; within one part, unless `part` is -1. */
int32_t cell_piece_at(const band_cell *cell, int32_t part, double s, double t);

#endif
