/* The effective tensor of a periodic cell. */
#include "base/status.h"
#include "drivers/solving.h"

/* A conductor that touches its own copy would have to be at two potentials. */
static ife_status refuse_endless_conductor(const geometry *geo, ife_error *error) {
    for (const shape *sh = geo->shapes; sh < geo->shapes + geo->shape_count; sh++)
        if (sh->boundary != NO_BOUNDARY && sh->endless &&
            condition_on(geo->model, sh->boundary) == CONDITION_FLOATING)
            return FAIL(error, IFE_BAD_INPUT,
                        "%s: a floating conductor that spans the periodic cell makes the effective "
                        "beta infinite; make it a region with a large beta",
                        geo->model->boundaries[sh->boundary].origin);
    return IFE_OK;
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
