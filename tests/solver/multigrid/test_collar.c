/* Cutting a matrix into segments, and solving with their factors. */
#include "fixture.h"

#include "base/memory.h"
#include "solver/multigrid/collar_factor.h"
#include "solver/subset.h"

#include <criterion/criterion.h>
#include <math.h>

TestSuite(collar, .timeout = 60);

/* The unknowns of stripes `width` nodes across, with as many between them; or all, for 0. */
static sparse_matrix stripes_new(const grid_operator *a, int64_t width) {
    unknown_subset set;
    sparse_matrix m = {0};
    cr_assert_eq(subset_new(a->size, &set, NULL), IFE_OK);
    for (int64_t node = 0; node < a->size; node++)
        if (a->state[node] == UNKNOWN_FREE && (width == 0 || node / (a->nx + 1) / width % 2))
            subset_add(&set, node);
    cr_assert_eq(subset_list(&set, &m.unknown, &m.size, NULL), IFE_OK);
    cr_assert_eq(subset_rows(a, &set, true, &m, NULL), IFE_OK);
    subset_free(&set);
    return m;
}

static void solve_check(const sparse_matrix *m, const collar_factor *f, double bound) {
    for (int64_t i = 0; i < m->size; i++)
        for (int64_t k = m->start[i]; k < m->start[i + 1]; k++) {
            const int64_t j = m->column[k];
            f->x[f->place[i]] += m->value[k] * sin((double)j);
            f->x[f->place[j]] += j < i ? m->value[k] * sin((double)i) : 0;
        }
    collar_factor_solve(f);
    double worst = 0;
    for (int64_t i = 0; i < m->size; i++)
        worst += fabs(f->x[f->place[i]] - sin((double)i)) / (double)m->size;
    cr_expect_lt(worst, bound, "%g on %lld rows", worst, (long long)m->size);
}

Test(collar, segments_solve_what_the_whole_matrix_does) {
    static const int64_t widths[] = {0, 1, 7, 30};
    for (int k = 0; k < 24; k++) {
        const bool definite = k % 3 != 2;
        fixture f = fixture_new((fixture_shape){.nx = 90 + 9 * k,
                                                .ny = 120,
                                                .ends = {k / 4 % 3, k / 8},
                                                .contrast = definite ? 100 : -7.3,
                                                .hole = k % 5 == 0,
                                                .pin = 1});
        sparse_matrix m = stripes_new(&f.a, widths[k % 4]);
        segmentation p;
        collar_factor factor;
        cr_assert_eq(segmentation_new(&f.a, &m, m.size - k % 7, &p, NULL), IFE_OK);
        cr_assert_gt(p.count, 1);
        cr_expect_lt(p.separator_size, m.size / 10);
        for (int32_t s = 0; s < 2 * p.count; s += 2)
            cr_expect_gt(p.start[s + 1] - p.start[s], 0.8 * (double)m.size / p.count);
        if (!definite) {
            cr_assert_eq(collar_factor_new(&m, &p, NULL, true, &factor, NULL), IFE_FAILED);
            collar_factor_free(&factor);
        }
        cr_assert_eq(collar_factor_new(&m, &p, NULL, definite, &factor, NULL), IFE_OK);
        solve_check(&m, &factor, definite ? 1e-9 : 1e-8); /* some hang on one pinned node */
        collar_factor_free(&factor);
        segmentation_free(&p);
        sparse_matrix_free(&m);
        fixture_free(&f);
    }
}

Test(collar, stripes_that_are_whole_segments_need_no_separator) {
    fixture f = fixture_new((fixture_shape){.nx = 200, .ny = 128});
    sparse_matrix m = stripes_new(&f.a, 8);
    segmentation p;
    collar_factor factor;
    cr_assert_eq(segmentation_new(&f.a, &m, m.size, &p, NULL), IFE_OK);
    cr_expect_eq(p.count, 8);
    cr_expect_eq(p.separator_size, 0);
    cr_assert_eq(collar_factor_new(&m, &p, NULL, true, &factor, NULL), IFE_OK);
    solve_check(&m, &factor, 1e-13);
    collar_factor_free(&factor);
    segmentation_free(&p);
    sparse_matrix_free(&m);
    fixture_free(&f);
}
