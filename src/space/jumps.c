#include "space/jumps.h"

#include "base/status.h"

ife_status interface_jumps(const model *m, const interface *between, const point_batch *at,
                           jump_values *jumps, ife_error *error) {
    const int32_t inside = between->inside;
    double nx[CHUNK], ny[CHUNK];
    for (int64_t k = 0; k < at->n; k++) {
        jumps->value[k] = jumps->flux[k] = jumps->resistance[k] = 0;
        nx[k] = inside ? -at->nx[k] : at->nx[k];
        ny[k] = inside ? -at->ny[k] : at->ny[k];
    }
    if (between->region == 0)
        return IFE_OK;
    TRY(physics_interface(m, between->region, between->material[inside],
                          between->material[1 - inside],
                          &(point_batch){at->n, at->x, at->y, nx, ny}, jumps->value, jumps->flux,
                          jumps->resistance, error));
    /* Seen from outside, the flux jump is the same, and the resistance acts on q_0 + flux. */
    for (int64_t k = 0; inside == 1 && k < at->n; k++)
        jumps->value[k] = jumps->resistance[k] * jumps->flux[k] - jumps->value[k];
    return IFE_OK;
}
