/* The V-cycle, and its fused sweeps beside their definition. */
#include "fixture.h"

#include "base/memory.h"
#include "solver/multigrid/collar.h"
#include "solver/multigrid/sweep.h"
#include "solver/vector.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(cycle, .timeout = 60);

static fixture fixture_numbered(unsigned k) {
    static const double stretches[] = {1, 1.7, 30, 0.02};
    return fixture_new((fixture_shape){.nx = 45 + k * 7 % 40,
                                       .ny = 45 + k * 11 % 37,
                                       .ends = {k % 3, k / 3 % 3},
                                       .contrast = k % 2 ? 50 : 0,
                                       .stretch = stretches[k / 2 % 4],
                                       .shear = k % 5 == 1 ? 0.4 : 0,
                                       .mass = k % 11 < 4 ? 0.02 : 0,
                                       .graded = k % 5 == 0,
                                       .hole = k % 7 == 0,
                                       .pin = 100 + k});
}

/* x += S (r - A x) */
static void sweep_plainly(const sweep_plan *plan, const double *r, double *x, double *residual) {
    const grid_operator *a = plan->transfer.fine;
    operator_residual(a, r, x, residual);
    for (int64_t node = 0; node < a->size; node++) {
        const stencil_run *run = run_find(a, node % (a->nx + 1), node / (a->nx + 1));
        if (run)
            x[node] += residual[node] * (run->stencil == STENCIL_VARYING
                                             ? plan->site_scale[node]
                                             : plan->stencil_scale[run->stencil]);
    }
}

static double dot(const grid_operator *a, const double *x, const double *y) {
    double largest = 0;
    return vector_dot(a->size, x, y, &largest);
}

static void sweeps_check(const sweep_plan *plan, const sweep_room *room,
                         const grid_operator *coarse, const unknown_subset *rings) {
    const grid_operator *a = plan->transfer.fine;
    double *r = noise_new(a, 0.7), *coarse_z = noise_new(coarse, 1.3), *z = noise_new(a, 2.1);
    double *correction = interpolant_new(&plan->transfer, coarse, coarse_z);
    double *x = NEW(double, 2 * a->size), *coarse_r = noise_new(coarse, 0.2);
    cr_assert(x);
    double *residual = x + a->size;
    for (int64_t node = 0; node < a->size; node++)
        r[node] = subset_has(rings, node) ? 0 : r[node];

    sweep_down(plan, room, r, coarse_r);
    sweep_plainly(plan, r, x, residual);
    operator_residual(a, r, x, residual);
    cr_assert_float_eq(dot(coarse, coarse_r, coarse_z), dot(a, residual, correction), 1e-11);

    const correction_size size = sweep_up(plan, room, r, coarse_z, z);
    for (int64_t node = 0; node < a->size; node++)
        x[node] += correction[node];
    sweep_plainly(plan, r, x, residual);
    double largest = 0;
    for (int64_t node = 0; node < a->size; node++) {
        cr_assert(subset_has(rings, node) || fabs(z[node] - x[node]) < 1e-13);
        largest = fmax(largest, fabs(z[node]));
    }
    cr_assert_float_eq(size.product, dot(a, r, x), 1e-11);
    cr_assert_eq(size.largest, largest);
    double *vectors[] = {r, coarse_z, z, correction, x, coarse_r};
    for (size_t k = 0; k < sizeof vectors / sizeof *vectors; k++)
        free(vectors[k]);
}

Test(cycle, fused_sweeps_equal_plain_ones) {
    for (unsigned k = 0; k < 120; k++) {
        fixture f = fixture_numbered(k);
        sweep_plan plan = {0};
        sweep_room room = {0};
        grid_operator coarse;
        collar b = {0};
        const collar_width width = {SWEEP_RINGS, SWEEP_RINGS, f.a.size, 1};
        cr_assert_eq(collar_choose(&f.a, &width, &b, NULL), IFE_OK);
        cr_assert_lt(b.size, f.a.free_count / 2);
        cr_assert_eq(sweep_room_new(&f.a, &room, NULL), IFE_OK);
        cr_assert_eq(sweep_plan_new(&f.a, (const double[]){1, 1}, &plan, NULL), IFE_OK);
        cr_assert_eq(coarse_new(&plan.transfer, &coarse, NULL), IFE_OK);
        sweeps_check(&plan, &room, &coarse, &b.set);
        coarse_free(&coarse);
        sweep_plan_free(&plan);
        sweep_room_free(&room);
        collar_free(&b);
        fixture_free(&f);
    }
}

/* Conjugate gradients rest on this. */
Test(cycle, the_cycle_is_symmetric_and_reports_its_product) {
    for (unsigned k = 0; k < 60; k++) {
        fixture f = fixture_numbered(k);
        preconditioner inverse;
        cr_assert_eq(multigrid_new(&f.a, &inverse, NULL), IFE_OK);
        cr_assert_not(inverse.exact);
        double *r[2], *z[2];
        correction_size size[2];
        for (int side = 0; side < 2; side++) {
            r[side] = noise_new(&f.a, 0.3 + side);
            z[side] = noise_new(&f.a, 0);
            cr_assert_eq(inverse.apply(inverse.self, r[side], z[side], size + side, NULL), IFE_OK);
        }
        const double slack = 1e-10 * (size[0].product + size[1].product);
        cr_assert_float_eq(dot(&f.a, r[0], z[1]), dot(&f.a, r[1], z[0]), slack, "case %u", k);
        for (int side = 0; side < 2; side++) {
            cr_assert_float_eq(size[side].product, dot(&f.a, r[side], z[side]), slack);
            free(r[side]);
            free(z[side]);
        }
        inverse.destroy(inverse.self);
        fixture_free(&f);
    }
}
