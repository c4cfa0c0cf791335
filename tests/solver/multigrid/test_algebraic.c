/* The algebraic cycles and their parts, beside their definitions. */
#include "failing_allocator.h"
#include "fixture.h"

#include "base/memory.h"
#include "drivers/solution.h"
#include "solver/multigrid/algebraic/algebraic.h"
#include "solver/multigrid/algebraic/dendy.h"
#include "solver/multigrid/algebraic/hat_space.h"
#include "solver/vector.h"

#include <criterion/criterion.h>
#include <math.h>
#include <omp.h>
#include <string.h>

TestSuite(algebraic, .timeout = 120);

static double *vector_checked(int64_t size) {
    double *x = NEW(double, size);
    cr_assert(x);
    return x;
}

static double *wave_new(int64_t size, double seed) {
    double *x = vector_checked(size);
    for (int64_t i = 0; i < size; i++)
        x[i] = sin(seed * (double)(i * i + 1));
    return x;
}

static double dot(int64_t size, const double *x, const double *y) {
    double largest = 0;
    return vector_dot(size, x, y, &largest);
}

static double operator_energy(const grid_operator *a, const double *x) {
    double *r = vector_checked(a->size);
    const double energy = -operator_residual(a, NULL, x, r);
    free(r);
    return energy;
}

static double network_energy(const network *n, const double *x) {
    double energy = 0;
    for (int32_t node = 0; node < n->size; node++) {
        const compact_row row = compact_row_at(&n->links, node);
        energy += n->leak[node] * x[node] * x[node];
        for (const compact_entry *link = row.begin; link < row.end; link++)
            energy += link->value * pow(x[node] - x[link->column], 2) / 2;
    }
    return energy;
}

static network grid_network(const dendy_grid *g) {
    network n = {0};
    cr_assert_eq(dendy_to_network(g, &n, NULL), IFE_OK);
    return n;
}

static fixture rough_fixture(unsigned k) {
    return fixture_new((fixture_shape){.nx = 33 + k * 7 % 40,
                                       .ny = 30 + k * 11 % 37,
                                       .ends = {k % 2, k / 2 % 2},
                                       .contrast = k % 3 ? 50 : 0,
                                       .shear = k % 5 == 1 ? 0.4 : 0,
                                       .roughness = k % 3 == 1 ? 0 : 3,
                                       .mass = k % 11 < 3 ? 0.02 : 0,
                                       .hole = k % 7 == 0,
                                       .pin = 100 + k});
}

/* Dendy's interpolation, from its weights; a middle node solves its own equation. */
static double *grid_interpolant(const dendy_grid *g, const network *n, const double *coarse) {
    double *x = vector_checked(n->size);
    for (int64_t node = 0; node < n->size; node++) {
        const int64_t i = node % g->width, j = node / g->width;
        const double *e = coarse + j / 2 * g->coarse_width + i / 2;
        const dendy_weight before = i % 2 ? FROM_WEST : FROM_SOUTH;
        const double after = dendy_weights(g, j / 2, before + 1)[i / 2];
        x[node] = (i + j) % 2 ? dendy_weights(g, j / 2, before)[i / 2] * e[0] : e[0];
        if ((i + j) % 2 && after != 0)
            x[node] += after * e[i % 2 ? 1 : g->coarse_width];
    }
    for (int32_t node = 0; node < n->size; node++) {
        const compact_row row = compact_row_at(&n->links, node);
        if (node % g->width % 2 && node / g->width % 2)
            x[node] = compact_dot(row.begin, row.end, x) * n->inverse[node];
    }
    return x;
}

Test(algebraic, grids_hold_the_operator_and_its_galerkin_product) {
    for (unsigned k = 0; k < 40; k++) {
        fixture f = rough_fixture(k);
        dendy_grid fine = {0}, coarse = {0};
        cr_assert(dendy_takes(&f.a));
        cr_assert_eq(dendy_from_operator(&f.a, 4, &fine, NULL), IFE_OK);
        cr_assert_eq(dendy_coarsen(&fine, &coarse, NULL), IFE_OK);
        network n = grid_network(&fine), c = grid_network(&coarse);
        double *x = noise_new(&f.a, 0.7), *e = wave_new(c.size, 1.3);
        double *interpolant = grid_interpolant(&fine, &n, e);
        cr_assert_float_eq(network_energy(&n, x) / operator_energy(&f.a, x), 4, 1e-6);
        cr_assert_float_eq(network_energy(&c, e) / network_energy(&n, interpolant), 1, 1e-6);
        free(x);
        free(e);
        free(interpolant);
        network_clear(&n);
        network_clear(&c);
        dendy_free(&fine);
        dendy_free(&coarse);
        fixture_free(&f);
    }
}

static void network_level_check(const network *n, bool grounded) {
    compact_matrix p = {0}, transpose = {0};
    network c = {0};
    cr_assert_eq(network_interpolation(n, &p, NULL), IFE_OK);
    cr_assert_eq(compact_transpose(&p, &transpose, NULL), IFE_OK);
    cr_assert_eq(network_coarsen(n, &p, &transpose, &c, NULL), IFE_OK);
    cr_assert_lt(c.size, 0.75 * n->size);
    double *e = wave_new(c.size, 1.3), *x = vector_checked(n->size);
    compact_multiply(&p, e, x);
    cr_assert_float_eq(network_energy(&c, e) / network_energy(n, x), 1, 1e-6);
    for (int32_t node = 0; !grounded && node < c.size; node++)
        cr_assert_eq(c.leak[node], 0);
    if (c.size > 50)
        network_level_check(&c, grounded);
    free(e);
    free(x);
    network_clear(&c);
    compact_free(&p);
    compact_free(&transpose);
}

Test(algebraic, coarse_networks_are_galerkin_products_that_ground_nothing) {
    for (int k = 0; k < 6; k++) {
        const ends_kind ends = k % 2 ? ENDS_FIXED : ENDS_INSULATED;
        fixture f = fixture_new(
            (fixture_shape){.nx = 60 + k, .ny = 70, .ends = {ends, ends}, .roughness = 1 + 2 * k});
        dendy_grid g = {0};
        cr_assert_eq(dendy_from_operator(&f.a, 1, &g, NULL), IFE_OK);
        network n = grid_network(&g);
        network_level_check(&n, k % 2);
        network_clear(&n);
        dendy_free(&g);
        fixture_free(&f);
    }
}

/* An assembled operator, with stiff blobs everywhere. */
typedef struct {
    ife_context *context;
    ife_solution *solution;
    const grid_operator *a;
} blobs;

static blobs blobs_new(const char *cells, const char *element, const char *resistance) {
    const char *const keys[][3] = {{"domain", "x", "0, 1"},
                                   {"domain", "y", "0, 1"},
                                   {"domain", "cells", cells},
                                   {"background", "beta", "1"},
                                   {"region blobs", "curve", "levelset"},
                                   {"region blobs", "phi", "sin(13*x + y) * sin(11*y) + 0.05"},
                                   {"region blobs", "beta", "1000"},
                                   {"region blobs", "contact_resistance", resistance},
                                   {"boundary left", "dirichlet", "y"},
                                   {"method", "element", element}};
    blobs b = {0};
    ife_problem *problem = NULL;
    ife_error error;
    cr_assert_eq(ife_context_new(&b.context, NULL), IFE_OK);
    cr_assert_eq(ife_problem_new(b.context, &problem, NULL), IFE_OK);
    for (size_t k = 0; k < sizeof keys / sizeof *keys; k++)
        if (keys[k][2])
            cr_assert_eq(ife_problem_set(problem, keys[k][0], keys[k][1], keys[k][2], NULL),
                         IFE_OK);
    cr_assert_eq(ife_solve(problem, &b.solution, &error), IFE_OK, "%s", error.message);
    ife_problem_free(problem);
    b.a = &b.solution->system.matrix;
    return b;
}

static void blobs_free(blobs *b) {
    ife_solution_free(b->solution);
    ife_context_free(b->context);
}

Test(algebraic, hats_have_copies_where_u_may_jump_and_keep_the_energy) {
    int64_t copies[2];
    for (int k = 0; k < 2; k++) {
        blobs b = blobs_new("48", "q1-robust", k ? "10" : NULL);
        const grid_operator *a = b.a;
        hat_space hats = {0};
        network n = {0};
        cr_assert_not(operator_has_hub(a));
        cr_assert_eq(hat_space_new(a, true, &hats, NULL), IFE_OK);
        cr_assert_eq(hat_network(&hats, 1, &n, NULL), IFE_OK);
        copies[k] = hats.size - operator_sites(a);
        double *e = wave_new(hats.size, 0.9), *x = vector_checked(a->size);
        for (int64_t site = 0; site < a->lattice; site++)
            x[site] = a->state[site] == UNKNOWN_FREE ? e[site] : 0;
        compact_multiply(&hats.owned, e, x + a->lattice);
        cr_expect_float_eq(network_energy(&n, e) / operator_energy(a, x), 1, 1e-6);
        free(e);
        free(x);
        network_clear(&n);
        hat_space_free(&hats);
        blobs_free(&b);
    }
    /* The curves cut about 600 cells, and have some 1,200 nodes. */
    cr_expect_lt(copies[0], 100);
    cr_expect_gt(copies[1], 600);
}

/* Returns the cycle applied to noise. */
static double *cycle_check(const grid_operator *a, algebraic_plan plan) {
    const algebraic_plan asked = plan;
    preconditioner inverse;
    cr_assert_eq(algebraic_new(a, &plan, &inverse, NULL), IFE_OK);
    cr_assert(plan.top == asked.top && plan.grids == asked.grids);
    double *r[2], *z[2];
    correction_size size[2];
    for (int side = 0; side < 2; side++) {
        r[side] = noise_new(a, 0.3 + side);
        z[side] = noise_new(a, 0);
        cr_assert_eq(inverse.apply(inverse.self, r[side], z[side], size + side, NULL), IFE_OK);
    }
    const double slack = 1e-6 * (size[0].product + size[1].product);
    cr_assert_float_eq(dot(a->size, r[0], z[1]), dot(a->size, r[1], z[0]), slack);
    cr_assert_float_eq(size[0].product, dot(a->size, r[0], z[0]), 1e-4 * slack);
    /* A cycle that never overshoots has z . A z <= z . r. */
    cr_assert_leq(operator_energy(a, z[0]), size[0].product + slack);
    for (int64_t i = 0; i < a->size; i++)
        cr_assert(a->state[i] == UNKNOWN_FREE || z[0][i] == 0);
    free(r[0]);
    free(r[1]);
    free(z[1]);
    inverse.destroy(inverse.self);
    return z[0];
}

static void threads_check(const grid_operator *a, algebraic_plan plan) {
    omp_set_num_threads(1);
    double *alone = cycle_check(a, plan);
    omp_set_num_threads(3);
    double *shared = cycle_check(a, plan);
    cr_expect_eq(memcmp(alone, shared, (size_t)a->size * sizeof *alone), 0);
    free(alone);
    free(shared);
}

static const algebraic_plan lattice_plans[] = {
    {TOP_NONE, 1, 0}, {TOP_NONE, 3, 0}, {TOP_COLLAR, 0, 0}};
static const algebraic_plan cut_plans[] = {
    {TOP_COLLAR, 0, 0}, {TOP_COLLAR, 2, 0}, {TOP_SWEEPS, 0, 1}, {TOP_SWEEPS, 1, 2}};

Test(algebraic, cycles_are_symmetric_and_do_not_overshoot) {
    for (unsigned k = 0; k < 30; k++) {
        fixture f = rough_fixture(k);
        free(cycle_check(&f.a, lattice_plans[k / 10]));
        fixture_free(&f);
    }
    blobs b = blobs_new("25x24", "q2", NULL);
    for (int k = 0; k < 2; k++)
        free(cycle_check(b.a, cut_plans[k]));
    blobs_free(&b);
}

Test(algebraic, bits_do_not_depend_on_the_thread_count) {
    fixture f = fixture_new((fixture_shape){.nx = 230, .ny = 215, .roughness = 3});
    for (int k = 0; k < 3; k++)
        threads_check(&f.a, lattice_plans[k]);
    fixture_free(&f);
    blobs b = blobs_new("111x110", "q1-robust", NULL);
    for (int k = 0; k < 4; k++)
        threads_check(b.a, cut_plans[k]);
    blobs_free(&b);
}

Test(algebraic, units_beyond_single_precision_change_nothing) {
    fixture f = fixture_new((fixture_shape){.nx = 40, .ny = 40, .roughness = 3});
    double *plain = cycle_check(&f.a, lattice_plans[1]);
    for (int64_t k = 0; k < 9 * f.a.size; k++)
        f.a.varying[k] = ldexp(f.a.varying[k], -200);
    double *scaled = cycle_check(&f.a, lattice_plans[1]);
    for (int64_t i = 0; i < f.a.size; i++)
        cr_assert_eq(scaled[i], ldexp(plain[i], 200));
    free(plain);
    free(scaled);
    fixture_free(&f);
}

Test(algebraic, every_failed_allocation_is_reported) {
    blobs b = blobs_new("14", "q1-robust", NULL);
    for (int k = 0; k < 4; k++) {
        int64_t failures = 0;
        for (;; failures++) {
            algebraic_plan plan = cut_plans[k];
            preconditioner inverse;
            allocator_fail_at(failures + 1);
            const ife_status status = algebraic_new(b.a, &plan, &inverse, NULL);
            const bool failed = allocator_has_failed();
            allocator_fail_at(0);
            cr_assert_eq(status, failed ? IFE_NO_MEMORY : IFE_OK);
            if (!failed) {
                inverse.destroy(inverse.self);
                break;
            }
        }
        cr_expect_gt(failures, 50);
    }
    blobs_free(&b);
}
