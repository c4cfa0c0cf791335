#include "geometry/components.h"

#include "base/disjoint.h"
#include "base/status.h"

/* Every stretch of a row between voids and sides starts and ends with a band cell, and where two
 * rows' stretches start to overlap, both cells are in the band. So the band alone, joined along
 * rows and across its faces, is connected as the domain is. The boundaries follow the pieces. */
static void join_pieces(const geometry *geo, int32_t *parent) {
    for (const band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++) {
        const int32_t first = (int32_t)cell->first_piece;
        const cell_place *at = &cell->place;
        if (cell > geo->cells && cell[-1].place.j == at->j && cell[-1].place.i < at->i - 1 &&
            geometry_material(geo, at->i - 1, at->j) != MATERIAL_VOID)
            disjoint_join(parent, (int32_t)cell[-1].first_piece, first);
        for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++) {
            if (f->other_cell >= 0 && f->primary)
                disjoint_join(parent, first + f->piece,
                              (int32_t)geo->cells[f->other_cell].first_piece + f->other_piece);
            else if (f->other_cell < 0 &&
                     condition_on(geo->model, f->boundary) == CONDITION_FLOATING)
                disjoint_join(parent, first + f->piece, (int32_t)geo->piece_count + f->boundary);
        }
    }
}

ife_status components_number(geometry *geo, ife_error *error) {
    geo->component_count = 1;
    if (!geo->has_voids && !model_has_surfaces(geo->model))
        return IFE_OK;
    const int64_t count = geo->piece_count + geo->model->boundary_count;
    if (count > INT32_MAX)
        return FAIL(error, IFE_TOO_LARGE, "too many cells lie along the curves and sides");
    int32_t *parent = NEW(int32_t, 2 * count), *number = parent + count;
    if (!parent)
        return FAIL_MEMORY(error);
    for (int32_t k = 0; k < count; k++)
        parent[k] = k;
    join_pieces(geo, parent);
    geo->component_count = 0;
    for (const band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++)
        for (int32_t piece = 0; piece < cell->piece_count; piece++) {
            const int32_t own = (int32_t)cell->first_piece + piece;
            const int32_t lowest = disjoint_find(parent, own);
            if (lowest == own)
                number[own] = geo->component_count++;
            cell->pieces[piece].component = number[lowest];
        }
    free(parent);
    return IFE_OK;
}
