#include "geometry/contact.h"

#include "base/status.h"
#include "problem/physics.h"

#include <math.h>

/* In cell coordinates: beyond the 1e-8 to which a level set's saddles are traced. */
static const double least_reach = 1e-7;

double contact_reach(const geometry *geo, const band_cell *cell) {
    return fmax(least_reach, 8 * cell_precision(&geo->grid, cell).tolerance);
}

/* A point in grid coordinates, and the material that shows there. */
typedef struct {
    double at[2];
    int32_t material;
} site;

static site site_at(const geometry *geo, const band_cell *cell, double s, double t,
                    int32_t material_there) {
    site result = {{cell_to_grid(cell, 0, s), cell_to_grid(cell, 1, t)}, material_there};
    for (int32_t axis = 0; axis < 2; axis++) {
        const double n = (double)geo->grid.n[axis], u = result.at[axis];
        result.at[axis] = geo->grid.periodic[axis] ? u - n * floor(u / n) : fmin(fmax(u, 0), n);
    }
    return result;
}

/* Whether a region holds a site, whatever covers it. `first` is the first of its copies. */
static ife_status region_holds(const geometry *geo, const shape *first, const site *p, bool *holds,
                               ife_error *error) {
    const int32_t region = first->outline->label;
    *holds = p->material == region;
    if (geo->model->rank[p->material] <= geo->model->rank[region])
        return IFE_OK;
    for (const shape *sh = first; sh < first + first->copies && !*holds; sh++)
        if (sh->outline->outside || (p->at[0] >= sh->reach.x.low && p->at[0] <= sh->reach.x.high &&
                                     p->at[1] >= sh->reach.y.low && p->at[1] <= sh->reach.y.high))
            TRY(shape_covers(sh, p->at[0], p->at[1], holds, error));
    return IFE_OK;
}

/* The latest region that states conditions and holds just one of two sites, or 0; and which. */
static ife_status region_between(const geometry *geo, const site sites[2], int32_t *region,
                                 int32_t *inside, ife_error *error) {
    const model *m = geo->model;
    *inside = sites[1].material > sites[0].material;
    *region = sites[*inside].material;
    if (material_states_contact(&m->materials[*region]))
        return IFE_OK;
    for (int64_t k = geo->shape_count - 1; k >= 0; k--) {
        const shape *sh = &geo->shapes[k];
        if (!sh->outline || sh->copy > 0 || sh->outline->label >= *region ||
            !material_states_contact(&m->materials[sh->outline->label]))
            continue;
        bool holds[2];
        for (int32_t side = 0; side < 2; side++)
            TRY(region_holds(geo, sh, &sites[side], &holds[side], error));
        if (holds[0] != holds[1]) {
            *region = sh->outline->label;
            *inside = holds[1];
            return IFE_OK;
        }
    }
    *region = 0;
    return IFE_OK;
}

ife_status contact_find(const geometry *geo, const band_cell *cell, double t, cell_face *face,
                        ife_error *error) {
    double at[2], tangent[2];
    arc_evaluate(&face->path, t, at, tangent);
    const double step =
        contact_reach(geo, cell) / fmax(hypot(tangent[0], tangent[1]), ARC_LEAST_SPEED);
    const double normal[2] = {-step * tangent[1], step * tangent[0]};
    const site sites[2] = {
        site_at(geo, cell, at[0] - normal[0], at[1] - normal[1],
                cell->pieces[face->piece].material),
        site_at(geo, cell, at[0] + normal[0], at[1] + normal[1], face_far_material(geo, face))};
    int32_t region = 0, inside = 0;
    TRY(region_between(geo, sites, &region, &inside, error));
    face->contact = (uint16_t)(material_has_jumps(&geo->model->materials[region]) ? region : 0);
    face->leaves_contact = inside == 0;
    return IFE_OK;
}

bool contact_passes(const geometry *geo, const band_cell *cell, const double at[2]) {
    /* Four points around it, off the diagonals. */
    const double reach[2] = {0.83 * contact_reach(geo, cell), contact_reach(geo, cell)};
    site around[4];
    for (int32_t k = 0; k < 4; k++) {
        const double s = at[0] + (k % 2 ? reach[0] : -reach[0]);
        const double t = at[1] + (k / 2 ? reach[1] : -reach[1]);
        around[k] =
            site_at(geo, cell, s, t,
                    geometry_material_at(geo, cell->place.i, cell->place.j,
                                         cell_to_root(cell, 0, s), cell_to_root(cell, 1, t)));
        for (int32_t other = 0; other < k; other++) {
            const site pair[2] = {around[other], around[k]};
            if (pair[0].material == pair[1].material || pair[0].material == MATERIAL_VOID ||
                pair[1].material == MATERIAL_VOID)
                continue;
            int32_t region = 0, inside = 0;
            if (material_has_jumps(&geo->model->materials[pair[0].material]) ||
                material_has_jumps(&geo->model->materials[pair[1].material]) ||
                region_between(geo, pair, &region, &inside, NULL) != IFE_OK ||
                material_has_jumps(&geo->model->materials[region]))
                return true;
        }
    }
    return false;
}
