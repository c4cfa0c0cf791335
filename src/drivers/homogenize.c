/* The effective tensor of a periodic cell. */
#include "base/status.h"
#include "drivers/solving.h"
#include "measure/touching.h"

enum { SAMPLES_A_SIDE = 32 };

/* Whether two copies of a hole hold one of the sample points. */
static ife_status copies_overlap(const shape *first, bool *overlap, ife_error *error) {
    for (int32_t k = 0; k < SAMPLES_A_SIDE * SAMPLES_A_SIDE && !*overlap; k++) {
        const int32_t column = k % SAMPLES_A_SIDE, row = k / SAMPLES_A_SIDE;
        const double u = (column + 0.5) * (double)first->grid->n[0] / SAMPLES_A_SIDE;
        const double v = (row + 0.5) * (double)first->grid->n[1] / SAMPLES_A_SIDE;
        int32_t holders = 0;
        for (const shape *copy = first; copy < first + first->copies; copy++) {
            bool covers = false;
            TRY(shape_covers(copy, u, v, &covers, error));
            holders += covers;
        }
        *overlap = holders > 1;
    }
    return IFE_OK;
}

/* A conductor that meets its own copy would have to be at two potentials. That shows on its
 * surface, unless it is unbounded or so large that the copies meet out of sight. */
static ife_status refuse_endless_conductor(const geometry *geo, ife_error *error) {
    int32_t which = NO_BOUNDARY;
    TRY(touching_own_copy(geo, &which, error));
    for (const shape *sh = geo->shapes; sh < geo->shapes + geo->shape_count; sh++) {
        if (!sh->outline || sh->copy > 0 || sh->boundary == NO_BOUNDARY ||
            condition_on(geo->model, sh->boundary) != CONDITION_FLOATING)
            continue;
        bool endless = sh->endless;
        if (sh->copies > 1)
            TRY(copies_overlap(sh, &endless, error));
        if (endless)
            which = sh->boundary;
    }
    if (which == NO_BOUNDARY)
        return IFE_OK;
    return FAIL(error, IFE_BAD_INPUT,
                "%s: a floating conductor that is unbounded, or meets its own periodic copy, makes "
                "the effective beta infinite; make it a region with a large beta",
                geo->model->boundaries[which].origin);
}

/* Under a unit mean gradient along one axis, the mean flux is a column of the tensor. It is what
 * crosses the periodic sides, which the residual gives as accurately as the energy. */
ife_status drive_homogenize(solving *job, ife_error *error) {
    ife_solution *s = job->solution;
    const ife_box *box = &s->model->domain;
    const double size[2] = {box->x.high - box->x.low, box->y.high - box->y.low};
    TRY(refuse_endless_conductor(&s->geo, error));
    for (int32_t axis = 1; axis >= 0; axis--) {
        const double rise[2] = {axis == 0 ? size[0] : 0, axis == 1 ? size[1] : 0};
        load_set_rise(&s->load, rise);
        TRY(solving_solve(job, rise, CORNERS_BY_GRADIENT, error));
        s->quantities[IFE_TENSOR_XX + axis] = s->fluxes[SIDE_LEFT] / size[1];
        s->quantities[IFE_TENSOR_YX + axis] = s->fluxes[SIDE_BOTTOM] / size[0];
    }
    return IFE_OK;
}
