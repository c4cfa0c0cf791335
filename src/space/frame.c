#include "space/frame.h"

#include <math.h>

/* A piece is thin when (I1 - I2) / (I1 + I2) of its principal moments exceeds this, which for a
 * rectangle is an aspect of 2.8. It is no round number, so no simple shape sits on the threshold.
 */
static const double thin_moments = 0.7713;
/* Of a cell: the least half-width that coordinates can show. */
static const double least_width = 1e-15;

ife_frame frame_of_piece(const rule *r) {
    ife_frame frame = {{0, 0}, {{1, 0}, {0, 1}}};
    double area = 0, ss = 0, st = 0, tt = 0;
    for (int64_t k = 0; k < r->count; k++) {
        area += fabs(r->plain[k]);
        frame.origin[0] += fabs(r->plain[k]) * r->s[k];
        frame.origin[1] += fabs(r->plain[k]) * r->t[k];
    }
    if (!(area > 0))
        return frame;
    frame.origin[0] /= area;
    frame.origin[1] /= area;
    for (int64_t k = 0; k < r->count; k++) {
        const double ds = r->s[k] - frame.origin[0], dt = r->t[k] - frame.origin[1];
        ss += fabs(r->plain[k]) * ds * ds;
        st += fabs(r->plain[k]) * ds * dt;
        tt += fabs(r->plain[k]) * dt * dt;
    }
    /* A plump piece keeps the cell's axes: its own would be decided by round-off. */
    const bool thin = hypot(2 * st, ss - tt) > thin_moments * (ss + tt);
    const double angle = thin ? 0.5 * atan2(2 * st, ss - tt) : 0, c = cos(angle), s = sin(angle);
    const double directions[2][2] = {{c, s}, {-s, c}};
    /* Measured afresh along each axis: a sliver's thickness is lost in the moments above. */
    for (int32_t axis = 0; axis < 2; axis++) {
        const double *d = directions[axis];
        double spread = 0;
        for (int64_t k = 0; k < r->count; k++) {
            const double along =
                d[0] * (r->s[k] - frame.origin[0]) + d[1] * (r->t[k] - frame.origin[1]);
            spread += fabs(r->plain[k]) * along * along;
        }
        /* An even strip of half-width w has a mean square of w^2 / 3. */
        const double scale = 1 / fmax(sqrt(3 * spread / area), least_width);
        frame.axes[axis][0] = scale * d[0];
        frame.axes[axis][1] = scale * d[1];
    }
    return frame;
}
