/* The solvers, on operators built here. */
#include "fixture.h"

#include "base/memory.h"

#include <criterion/criterion.h>
#include <math.h>
#include <omp.h>
#include <string.h>

TestSuite(solve, .timeout = 120);

static const solver_id all_solvers[] = {SOLVER_CHOLMOD, SOLVER_UMFPACK, SOLVER_MULTIGRID};

/* Makes a known function the solution. In a stiff disc it is nearly constant, as real ones are. */
static double *solution_plant(fixture *f) {
    double *exact = NEW(double, f->a.size);
    cr_assert(exact);
    for (int64_t node = 0; node < f->a.size; node++) {
        const int64_t i = node % (f->a.nx + 1), j = node / (f->a.nx + 1);
        const double x = (double)i / (double)f->a.nx, y = (double)j / (double)f->a.ny;
        const double outside = fmax(0, hypot(x - 0.47, y - 0.52) - 0.3);
        exact[node] = 1 + sin(5 * x + 3 * y) * (outside + 1 / fmax(1, f->shape.contrast));
        exact[node] = f->state[node] == UNKNOWN_UNUSED ? 0 : exact[node];
        f->u[node] = exact[node];
    }
    operator_residual(&f->a, NULL, exact, f->load);
    for (int64_t node = 0; node < f->a.size; node++)
        f->load[node] = -f->load[node];
    return exact;
}

static double error_of(const fixture *f, const double *exact) {
    double worst = 0;
    for (int64_t node = 0; node < f->a.size; node++)
        worst = fmax(worst, fabs(f->u[node] - exact[node]));
    return worst;
}

static void planted_check_to(fixture_shape shape, solver_id kind, int64_t most_iterations,
                             double most_error) {
    fixture f = fixture_new(shape);
    double *exact = solution_plant(&f);
    cr_assert_eq(fixture_solve(&f, kind), IFE_OK, "%s", f.error.message);
    cr_expect_lt(error_of(&f, exact), most_error, "%g on %lld x %lld cells, contrast %g, solver %d",
                 error_of(&f, exact), (long long)shape.nx, (long long)shape.ny, shape.contrast,
                 kind);
    cr_expect_leq(f.outcome.iterations, most_iterations, "%lld iterations on %lld x %lld cells",
                  (long long)f.outcome.iterations, (long long)shape.nx, (long long)shape.ny);
    cr_expect_lt(f.outcome.residual, 1e-11);
    free(exact);
    fixture_free(&f);
}

static void planted_check(fixture_shape shape, solver_id kind, int64_t most_iterations) {
    planted_check_to(shape, kind, most_iterations, 1e-10);
}

Test(solve, every_solver_keeps_ten_digits_at_any_contrast) {
    for (int power = -12; power <= 12; power += 4)
        for (int k = 0; k < 3; k++)
            planted_check((fixture_shape){.nx = 96, .ny = 96, .contrast = pow(10, power)},
                          all_solvers[k], 15);
}

Test(solve, multigrid_takes_any_count_and_any_side) {
    static const int64_t counts[] = {97, 128, 129, 130, 161, 191};
    for (int k = 0; k < 18; k++) {
        const ends_kind x = k % 3, y = k / 3 % 3;
        planted_check((fixture_shape){.nx = counts[k % 6],
                                      .ny = counts[(k + k / 6) % 6],
                                      .ends = {x, y},
                                      .contrast = k % 2 ? 1e8 : 1e-8,
                                      .graded = k % 5 == 0,
                                      .hole = k % 4 == 0,
                                      .pin = x != ENDS_FIXED && y != ENDS_FIXED ? 1 + 40 * k : 0},
                      SOLVER_MULTIGRID, 15);
    }
}

Test(solve, multigrid_takes_stretched_cells_and_tensors) {
    planted_check((fixture_shape){.nx = 150, .ny = 150, .contrast = 1e4, .stretch = 1e4},
                  SOLVER_MULTIGRID, 15);
    planted_check((fixture_shape){.nx = 150, .ny = 99, .stretch = 0.01, .graded = true},
                  SOLVER_MULTIGRID, 15);
    planted_check((fixture_shape){.nx = 150, .ny = 150, .shear = 0.8}, SOLVER_MULTIGRID, 20);
    planted_check((fixture_shape){.nx = 3001, .ny = 4}, SOLVER_MULTIGRID, 15);
}

/* With no fixed node the mass alone holds the level, and the disc and its surroundings are two
 * islands. */
Test(solve, multigrid_takes_mass_terms_from_tiny_to_dominant) {
    for (int k = 0; k < 24; k++) {
        static const double masses[] = {1e-8, 1e-4, 1e-2, 1, 1e3, 1e12};
        const ends_kind ends = k / 6 % 2 ? ENDS_INSULATED : ENDS_FIXED;
        planted_check((fixture_shape){.nx = 97,
                                      .ny = 110,
                                      .ends = {ends, ends},
                                      .contrast = k % 5 < 3 ? 1e4 : 1e-4,
                                      .shear = k % 5 == 1 ? 0.3 : 0,
                                      .mass = masses[k % 6],
                                      .graded = k >= 12},
                      SOLVER_MULTIGRID, 20);
    }
}

/* The slower a cycle, the more it understates the error. Here u reaches 2. */
Test(solve, multigrid_takes_a_beta_that_jumps_from_cell_to_cell) {
    for (int k = 0; k < 18; k++) {
        const ends_kind x = k % 3, y = k / 3 % 3;
        planted_check_to(
            (fixture_shape){.nx = 70 + 3 * k,
                            .ny = 101 - k,
                            .ends = {x, y},
                            .roughness = k % 2 ? 2 : 4,
                            .mass = k % 5 == 2 ? 0.01 : 0,
                            .hole = k % 4 == 0,
                            .pin = x != ENDS_FIXED && y != ENDS_FIXED ? 1 + 40 * k : 0},
            SOLVER_MULTIGRID, 30, 5e-10);
    }
}

Test(solve, tiny_grids_are_solved) {
    for (int k = 0; k < 48; k++)
        planted_check((fixture_shape){.nx = 1 + k % 4, .ny = 1 + k / 4 % 4}, all_solvers[k / 16],
                      3);
}

Test(solve, zero_data_give_zero) {
    for (int k = 0; k < 3; k++) {
        fixture f = fixture_new((fixture_shape){.nx = 60, .ny = 60, .contrast = 10});
        memset(f.load, 0, (size_t)f.a.size * sizeof *f.load);
        memset(f.u, 0, (size_t)f.a.size * sizeof *f.u);
        cr_assert_eq(fixture_solve(&f, all_solvers[k]), IFE_OK);
        cr_expect_eq(error_of(&f, f.load), 0);
        cr_expect_eq(f.outcome.residual, 0);
        fixture_free(&f);
    }
}

Test(solve, the_residual_with_the_tail_sums_to_round_off) {
    for (int k = 0; k < 6; k++) {
        fixture f =
            fixture_new((fixture_shape){.nx = 120, .ny = 120, .contrast = k < 3 ? 1e8 : 1e-8});
        cr_assert_eq(fixture_solve(&f, all_solvers[k % 3]), IFE_OK);
        double *r = NEW(double, f.a.size);
        cr_assert(r);
        operator_residual(&f.a, f.load, f.u, r);
        operator_residual(&f.a, r, f.tail, f.load);
        free(r);
        double sum = 0;
        for (int64_t node = 0; node < f.a.size; node++)
            sum += f.load[node];
        cr_expect_lt(fabs(sum), 1e-12);
        fixture_free(&f);
    }
}

Test(solve, bits_do_not_depend_on_the_thread_count) {
    for (int k = 0; k < 3; k++) {
        fixture f = fixture_new(
            (fixture_shape){.nx = k ? 301 : 120, .ny = 250, .contrast = 1e4, .graded = k > 1});
        double *first = NEW(double, f.a.size);
        cr_assert(first);
        for (int threads = 1; threads <= 5; threads += 2) {
            omp_set_num_threads(threads);
            cr_assert_eq(fixture_solve(&f, k ? SOLVER_MULTIGRID : SOLVER_CHOLMOD), IFE_OK);
            if (threads == 1)
                memcpy(first, f.u, (size_t)f.a.size * sizeof *first);
            cr_expect_eq(error_of(&f, first), 0);
        }
        free(first);
        fixture_free(&f);
    }
}

/* Tasks that a solve starts on one thread belong to the caller's team. */
Test(solve, solves_run_side_by_side_in_a_team_of_the_caller) {
    enum { SOLVES = 4 };
    fixture f[SOLVES];
    ife_status status[SOLVES];
    for (int k = 0; k < SOLVES; k++)
        f[k] = fixture_new((fixture_shape){.nx = 200, .ny = 190, .contrast = 1e4});
#pragma omp parallel for num_threads(2)
    for (int k = 1; k < SOLVES; k++) {
        omp_set_num_threads(k);
        status[k] = fixture_solve(&f[k], SOLVER_MULTIGRID);
    }
    status[0] = fixture_solve(&f[0], SOLVER_MULTIGRID);
    for (int k = SOLVES - 1; k >= 0; k--) {
        cr_expect_eq(status[k], IFE_OK);
        cr_expect_eq(error_of(&f[k], f[0].u), 0);
        fixture_free(&f[k]);
    }
}

Test(solve, a_nonsymmetric_matrix_goes_to_umfpack) {
    const fixture_shape shape = {.nx = 40, .ny = 40, .contrast = 100, .skew = 0.5};
    planted_check(shape, SOLVER_AUTO, 3);
    fixture f = fixture_new(shape);
    cr_expect_eq(fixture_solve(&f, SOLVER_CHOLMOD), IFE_BAD_INPUT);
    cr_expect(strstr(f.error.message, "cholmod"));
    cr_expect_eq(fixture_solve(&f, SOLVER_MULTIGRID), IFE_BAD_INPUT);
    fixture_free(&f);
}

Test(solve, an_indefinite_matrix_is_refused_or_solved_with_a_warning) {
    fixture f = fixture_new((fixture_shape){.nx = 110, .ny = 110, .contrast = -7.3});
    double *exact = solution_plant(&f);
    cr_expect_eq(fixture_solve(&f, SOLVER_CHOLMOD), IFE_FAILED);
    cr_expect(strstr(f.error.message, "--penalty") && strstr(f.error.message, "q1-robust"));
    cr_expect_eq(fixture_solve(&f, SOLVER_MULTIGRID), IFE_FAILED);
    cr_assert_eq(fixture_solve(&f, SOLVER_AUTO), IFE_OK);
    cr_expect_eq(f.outcome.kind, SOLVER_UMFPACK);
    cr_expect_eq(f.warnings.count, 1);
    cr_expect_lt(error_of(&f, exact), 1e-10);
    free(exact);
    fixture_free(&f);
}

/* Nothing conducts across the diagonal, along which the cells' own error is all that diffuses. */
Test(solve, a_stall_is_an_error_unless_auto_can_fall_back) {
    fixture f = fixture_new(
        (fixture_shape){.nx = 120, .ny = 120, .stretch = 50, .shear = 1, .roughness = 8});
    double *exact = solution_plant(&f);
    cr_expect_eq(fixture_solve(&f, SOLVER_MULTIGRID), IFE_FAILED);
    cr_expect(strstr(f.error.message, "did not converge"));
    cr_assert_eq(fixture_solve(&f, SOLVER_AUTO), IFE_OK);
    cr_expect_eq(f.outcome.kind, SOLVER_CHOLMOD);
    cr_expect_lt(error_of(&f, exact), 1e-9, "%g", error_of(&f, exact));
    free(exact);
    fixture_free(&f);
}

Test(solve, data_that_are_not_finite_are_an_error) {
    for (int k = 0; k < 6; k++) {
        fixture f = fixture_new((fixture_shape){.nx = 50, .ny = 50});
        f.load[1000] = k < 3 ? NAN : INFINITY;
        cr_expect_eq(fixture_solve(&f, all_solvers[k % 3]), IFE_FAILED);
        cr_expect(strstr(f.error.message, "not finite"));
        cr_expect_null(f.tail);
        fixture_free(&f);
    }
}
