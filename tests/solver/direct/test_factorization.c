/* One application of the factors must invert the matrix: refinement would hide a lost entry. */
#include "base/blas.h"
#include "base/status.h"
#include "base/system_file.h"
#include "failing_allocator.h"
#include "fixture.h"
#include "networks.h"
#include "solver/direct/factorization.h"
#include "solver/operator_row.h"
#include "solver/preconditioner.h"

#include <criterion/criterion.h>
#include <math.h>
#include <omp.h>
#include <string.h>
#include <sys/resource.h>

TestSuite(factorization, .timeout = 120);

static ife_status inverse_apply(const grid_operator *a, const factor_type *type, int threads,
                                double *r, double *z) {
    omp_set_num_threads(threads);
    preconditioner inverse;
    correction_size size;
    TRY(direct_new(a, type, &inverse, NULL));
    const ife_status status = inverse.apply(inverse.self, r, z, &size, NULL);
    inverse.destroy(inverse.self);
    return status;
}

/* The largest residual, beside the terms of its own row. */
static double backward_error(const grid_operator *a, const double *r, const double *z) {
    double worst = 0;
    for (int64_t i = 0; i < a->size; i++) {
        if (a->state[i] != UNKNOWN_FREE) {
            cr_assert_eq(z[i], 0);
            continue;
        }
        const operator_row row = row_find(a, i);
        double residual = r[i], size = fabs(r[i]);
        for (int64_t k = 0; k < row.count; k++) {
            const double term = row_value(&row, k) * z[row_column(a, &row, k)];
            residual -= term;
            size += fabs(term);
        }
        if (!isfinite(residual))
            return INFINITY;
        worst = fmax(worst, fabs(residual) / size);
    }
    return worst;
}

static void inverts(const grid_operator *a, const factor_type *type, double bound) {
    double *r = noise_new(a, 1), *alone = NEW(double, a->size), *shared = NEW(double, a->size);
    cr_assert(alone && shared);
    cr_assert_eq(inverse_apply(a, type, 1, r, alone), IFE_OK);
    const double error = backward_error(a, r, alone);
    cr_expect_lt(error, bound, "the backward error is %g", error);
    cr_assert_eq(inverse_apply(a, type, 5, r, shared), IFE_OK);
    cr_expect_arr_eq(alone, shared, (size_t)a->size * sizeof *alone);
    free(r);
    free(alone);
    free(shared);
}

Test(factorization, inverts_on_grids) {
    static const fixture_shape shapes[] = {
        {.nx = 2, .ny = 2},
        {.nx = 700, .ny = 2},
        {.nx = 67, .ny = 45, .contrast = 1e10, .graded = true},
        {.nx = 50, .ny = 61, .ends = {ENDS_INSULATED, ENDS_FIXED}, .hole = true, .roughness = 6},
        /* Its fronts are several strips wide. */
        {.nx = 150, .ny = 140, .ends = {ENDS_PERIODIC, ENDS_PERIODIC}, .contrast = 10, .pin = 500},
        {.nx = 60, .ny = 70, .contrast = 100, .skew = 0.7}};
    for (size_t k = 0; k < sizeof shapes / sizeof *shapes; k++) {
        fixture f = fixture_new(shapes[k]);
        if (shapes[k].skew == 0)
            inverts(&f.a, &factor_cholesky, 1e-12);
        inverts(&f.a, &factor_lu, 1e-12);
        fixture_free(&f);
    }
}

Test(factorization, inverts_on_networks_of_bodies) {
    static const network_shape shapes[] = {
        {.nx = 1, .ny = 1, .weight = 36, .diagonal = 1.1},
        {.nx = 9, .ny = 8, .weight = 36, .diagonal = 1.1, .fixed = true},
        {.nx = 80, .ny = 7, .weight = 3, .diagonal = 1.1, .hub = true},
        {.nx = 20, .ny = 9, .weight = 6, .diagonal = 1.1, .gap = 7},
        {.nx = 14,
         .ny = 15,
         .weight = 6,
         .diagonal = 1.1,
         .skew = 1,
         .one_way = true,
         .hub = true}};
    for (size_t k = 0; k < sizeof shapes / sizeof *shapes; k++) {
        grid_operator a = network_new(shapes[k]);
        if (shapes[k].skew == 0)
            inverts(&a, &factor_cholesky, 1e-13);
        inverts(&a, &factor_lu, 1e-13);
        network_free(&a);
    }
}

static bool has_one_substructure(const grid_operator *a) {
    factorization f;
    cr_assert_eq(factorization_new(a, &factor_lu, &f, NULL), IFE_OK);
    const bool whole = f.tree.count == 1;
    factorization_free(&f);
    return whole;
}

/* With no diagonal, a body of several unknowns has pivots, and one of a single unknown has none. A
 * chain of an odd number of those is singular. */
Test(factorization, lu_takes_its_pivots_from_afar_when_it_must) {
    grid_operator a = network_new((network_shape){.nx = 12, .ny = 12, .weight = 10, .skew = 1});
    cr_expect(!has_one_substructure(&a));
    inverts(&a, &factor_lu, 1e-9);
    network_free(&a);
    a = network_new((network_shape){.nx = 12, .ny = 12, .weight = 1, .skew = 3});
    cr_expect(has_one_substructure(&a));
    inverts(&a, &factor_lu, 1e-10);
    network_free(&a);
    a = network_new((network_shape){.nx = 101, .ny = 1, .weight = 1, .skew = 3});
    preconditioner inverse;
    ife_error error;
    cr_expect_eq(direct_new(&a, &factor_lu, &inverse, &error), IFE_FAILED);
    cr_expect(strstr(error.message, "singular"));
    network_free(&a);
}

/* Lowers the diagonal of the one stencil. The least eigenvalue of bilinear elements on n by n cells
 * is about 2 (pi / n)^2, and that of a subdomain is at least that for n = 18. */
Test(factorization, cholesky_finds_a_negative_eigenvalue_wherever_it_lies) {
    enum { CELLS = 64, CENTRE = 4 };
    static const double shifts[] = {0.5, 2, 200}; /* in least eigenvalues */
    for (int k = 0; k < 3; k++) {
        fixture f = fixture_new((fixture_shape){.nx = CELLS, .ny = CELLS});
        f.a.stencils[CENTRE] -= shifts[k] * 2 * pow(M_PI / CELLS, 2);
        preconditioner inverse;
        if (shifts[k] < 1)
            inverts(&f.a, &factor_cholesky, 1e-12);
        else
            cr_expect_eq(direct_new(&f.a, &factor_cholesky, &inverse, NULL), IFE_FAILED);
        inverts(&f.a, &factor_lu, 1e-8);
        fixture_free(&f);
    }
}

Test(factorization, every_failed_allocation_is_reported) {
    grid_operator a =
        network_new((network_shape){.nx = 6, .ny = 5, .weight = 5, .diagonal = 2, .one_way = true});
    double *r = noise_new(&a, 1), *z = NEW(double, a.size);
    int64_t failures = 0;
    for (bool failed = true; failed; failures++) {
        allocator_fail_at(failures + 1);
        const ife_status status = inverse_apply(&a, &factor_lu, 1, r, z);
        failed = allocator_has_failed();
        allocator_fail_at(0);
        cr_assert_eq(status, failed ? IFE_NO_MEMORY : IFE_OK);
    }
    cr_expect_gt(failures, 30);
    free(r);
    free(z);
    network_free(&a);
}

Test(factorization, memory_is_checked_before_the_work_starts) {
    fixture f = fixture_new((fixture_shape){.nx = 400, .ny = 400});
    omp_set_num_threads(1);
    /* Leaves room for the analysis and one buffer of BLAS, but not for the factors too. */
    struct rlimit limit;
    cr_assert_eq(getrlimit(RLIMIT_AS, &limit), 0);
    const struct rlimit before = limit;
    cr_assert_eq(blas_load(NULL), IFE_OK);
    limit.rlim_cur = (rlim_t)(1024 * system_file_number("/proc/self/status", "VmSize:", 0) + 220e6);
    if (limit.rlim_cur > (rlim_t)1 << 40) {
        fixture_free(&f);
        cr_skip_test("the sanitizers need an unlimited address space");
    }
    cr_assert_eq(setrlimit(RLIMIT_AS, &limit), 0);
    preconditioner inverse;
    ife_error error;
    const ife_status status = direct_new(&f.a, &factor_lu, &inverse, &error);
    setrlimit(RLIMIT_AS, &before);
    cr_expect_eq(status, IFE_TOO_LARGE);
    cr_expect(strstr(error.message, "factorising the matrix needs"), "%s", error.message);
    fixture_free(&f);
}
