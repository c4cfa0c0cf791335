#include "assembly/anchors.h"

#include "base/disjoint.h"
#include "base/status.h"

/* Every stretch of a row between holes and sides starts and ends with a band cell, and where two
 * rows' stretches start to overlap, both cells are in the band. So the band alone, joined along
 * rows and across its faces, is connected as the domain is. */
static void join_band(const geometry *geo, int32_t *parent) {
    for (int32_t k = 0; k < geo->cell_count; k++)
        parent[k] = k;
    for (int32_t k = 0; k < geo->cell_count; k++) {
        const band_cell *cell = &geo->cells[k];
        if (k > 0 && cell[-1].j == cell->j &&
            geometry_material(geo, cell->i - 1, cell->j) != MATERIAL_REMOVED)
            disjoint_join(parent, k - 1, k);
        for (int32_t f = cell->inner_face_count; f < cell->face_count; f++)
            if (cell->faces[f].other_cell >= 0)
                disjoint_join(parent, k, cell->faces[f].other_cell);
    }
}

/* A cell of a part that has no anchor, or -1; also counts the parts. */
static int32_t find_loose(const linear_system *sys, int32_t *parent, bool *anchored,
                          int32_t *parts) {
    const geometry *geo = sys->space->geo;
    join_band(geo, parent);
    for (int32_t k = 0; k < geo->cell_count; k++)
        anchored[disjoint_find(parent, k)] |= sys->cells[k].anchored;
    int32_t loose = -1;
    for (int32_t k = 0; k < geo->cell_count; k++) {
        *parts += parent[k] == k;
        loose = parent[k] == k && !anchored[k] ? k : loose;
    }
    return loose;
}

ife_status anchors_check(const linear_system *sys, bool *floating, ife_error *error) {
    const geometry *geo = sys->space->geo;
    *floating = true;
    for (int64_t k = 0; k < geo->cell_count && *floating; k++)
        *floating = !sys->cells[k].anchored;
    if (sys->space->model->removed_count == 0)
        return IFE_OK;
    int32_t *parent = NEW(int32_t, geo->cell_count), parts = 0;
    bool *anchored = NEW(bool, geo->cell_count);
    const int32_t loose = parent && anchored ? find_loose(sys, parent, anchored, &parts) : -1;
    free(parent);
    free(anchored);
    if (parts == 0)
        return FAIL_MEMORY(error);
    if (parts == 1 || loose < 0)
        return IFE_OK;
    return FAIL(error, IFE_BAD_INPUT,
                "%s: `remove` divides the domain into %d parts, and the one that holds (%g, %g) "
                "has no dirichlet or robin condition to fix its level",
                sys->space->model->origin, parts,
                grid_position(&geo->grid, 0, geo->cells[loose].i, 0.5),
                grid_position(&geo->grid, 1, geo->cells[loose].j, 0.5));
}
