/* Finding cells of the band by their places. */
#include "geometry/geometry.h"

#include <assert.h>
#include <math.h>

/* The first cell of a row that is in column i or further right. */
static int64_t first_from(const geometry *geo, int64_t i, int64_t j) {
    int64_t low = geo->row_start[j], high = geo->row_start[j + 1];
    while (low < high) {
        const int64_t middle = low + (high - low) / 2;
        if (geo->cells[middle].place.i < i)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

int64_t geometry_find(const geometry *geo, int64_t i, int64_t j) {
    i = grid_wrap(&geo->grid, 0, i);
    j = grid_wrap(&geo->grid, 1, j);
    if (i < 0 || j < 0)
        return -1;
    const int64_t index = first_from(geo, i, j);
    return index < geo->row_start[j + 1] && geo->cells[index].place.i == i ? index : -1;
}

/* Whether a depth-first walk reaches p before q: the coordinate that differs in the higher binary
 * digit decides, and t where they tie (Morton's order). */
static bool comes_before(const double p[2], const double q[2]) {
    uint64_t differing[2];
    for (int32_t axis = 0; axis < 2; axis++)
        differing[axis] = (uint64_t)(p[axis] * 0x1p62) ^ (uint64_t)(q[axis] * 0x1p62);
    const bool s_decides =
        differing[1] < differing[0] && differing[1] < (differing[0] ^ differing[1]);
    return s_decides ? p[0] < q[0] : p[1] < q[1];
}

int64_t geometry_find_leaf(const geometry *geo, int64_t i, int64_t j, double s, double t) {
    assert(s >= 0 && s < 1 && t >= 0 && t < 1);
    int64_t low = geometry_find(geo, i, j);
    if (low < 0 || geo->cells[low].place.level == 0)
        return low;
    const double at[2] = {s, t};
    const cell_place *root = &geo->cells[low].place;
    for (int64_t high = first_from(geo, root->i + 1, root->j); high - low > 1;) {
        const int64_t middle = low + (high - low) / 2;
        if (comes_before(at, geo->cells[middle].place.corner))
            high = middle;
        else
            low = middle;
    }
    /* The leaf that held the point may have been in a hole. */
    const band_cell *leaf = &geo->cells[low];
    for (int32_t axis = 0; axis < 2; axis++)
        if (at[axis] < leaf->place.corner[axis] || at[axis] >= cell_to_root(leaf, axis, 1))
            return -1;
    return low;
}

/* Nothing lies between such a cell and the band's next on its left, which no curve touches. */
int32_t geometry_component(const geometry *geo, int64_t i, int64_t j) {
    return geo->component_count > 1 ? geo->cells[first_from(geo, i, j) - 1].pieces[0].component : 0;
}

int32_t geometry_material_at(const geometry *geo, int64_t i, int64_t j, double s, double t) {
    i += (int64_t)floor(s);
    j += (int64_t)floor(t);
    const int32_t label = geometry_material(geo, i, j);
    if (label != MATERIAL_MIXED)
        return label;
    const double below_one = 1 - 0x1p-53;
    s = fmin(s - floor(s), below_one);
    t = fmin(t - floor(t), below_one);
    const int64_t index = geometry_find_leaf(geo, i, j, s, t);
    if (index < 0)
        return MATERIAL_VOID;
    const band_cell *cell = &geo->cells[index];
    double distance = 0;
    const int32_t piece = cell_piece_at(cell, -1, (s - cell->place.corner[0]) / cell->size,
                                        (t - cell->place.corner[1]) / cell->size, &distance);
    const bool in_hole = cell->apart && distance > cell_precision(&geo->grid, cell).tolerance;
    return in_hole ? MATERIAL_VOID : cell->pieces[piece].material;
}
