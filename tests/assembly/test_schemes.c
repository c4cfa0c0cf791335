/* The edge terms of the paper's schemes:
 *     a(u, v) = K(u, v) - C(u, v) + eps C(v, u) + S P(u, v),
 * where K is the Galerkin form, and eps is -1, 0 or 1. */
#include "support.h"

#include "written.h"

#include <stdlib.h>

CORE_SUITE(schemes);

/* From experiments/paper/numpy_model.py. The schemes differ by 0.6% or more. */
Test(schemes, each_has_its_own_errors_on_the_papers_circle) {
    static const struct {
        const char *scheme;
        double l2, h1;
    } rows[] = {{"symmetric", 4.5616e-4, 1.7398e-2},
                {"incomplete", 4.7853e-4, 1.7609e-2},
                {"nonsymmetric", 4.9042e-4, 1.7724e-2}};
    for (int32_t k = 0; k < COUNT(rows); k++) {
        SOLVE("circle", "element=p1 cells=40 penalty=1 scheme=%s", rows[k].scheme);
        EXPECT_NEAR(got(IFE_ERROR_L2) / rows[k].l2, 1, 5e-4);
        EXPECT_NEAR(got(IFE_ERROR_H1) / rows[k].h1, 1, 5e-4);
    }
}

enum { GALERKIN, SYMMETRIC, INCOMPLETE, NONSYMMETRIC, SCHEME_COUNT };

/* With S = 0 the incomplete scheme gives C, and so the other two. */
Test(schemes, their_matrices_differ_by_the_sign_of_one_term) {
    static const char *const names[] = {"galerkin", "symmetric", "incomplete", "nonsymmetric"};
    for (int32_t e = 0; e < PAPER_ELEMENTS; e++) {
        double *a[SCHEME_COUNT];
        int64_t n = 0;
        for (int32_t s = 0; s < SCHEME_COUNT; s++) {
            SOLVE("dipole", "element=%s cells=7 a=0.61 beta_in=3 penalty=0 scheme=%s", elements[e],
                  names[s]);
            a[s] = written_matrix(&n);
        }
        double largest = 0, miss = 0;
        for (int64_t ij = 0; ij < n * n; ij++) {
            const int64_t ji = ij % n * n + ij / n;
            const double adjoint = a[GALERKIN][ji] - a[INCOMPLETE][ji];
            largest = fmax(largest, fabs(adjoint));
            miss += fabs(a[INCOMPLETE][ij] - adjoint - a[SYMMETRIC][ij]);
            miss += fabs(a[INCOMPLETE][ij] + adjoint - a[NONSYMMETRIC][ij]);
        }
        EXPECT_ABOVE(largest, 1e-2);
        EXPECT_BELOW(miss, 1e-10);
        for (int32_t s = 0; s < SCHEME_COUNT; s++)
            free(a[s]);
    }
}

/* Stretching x by L, with beta turned into diag(L, 1/L) beta, keeps K and C. The line cuts only
 * horizontal edges. On those, max(beta) and the length grow by L, and |e| is the cell's width,
 * which stays: so P grows by L^2. */
Test(schemes, the_penalty_takes_the_largest_eigenvalue_and_a_long_cells_width) {
    static const char stretched[] = "[parameters]\nL = 1\n[domain]\nx = 0, L\ny = 0, 1\ncells = 3\n"
                                    "[background]\nbeta = L, 0, 1/L\nsource = (1 + 5*y^2)/L\n"
                                    "[region a]\ncurve = line\npoint = 0.38*L, 0\nnormal = 1/L, "
                                    "-0.24\nbeta = 9*L, 0, 9/L\n" LEFT_TO_RIGHT;
    SOLVE(stretched, "element=q1 L=1 penalty=16");
    const double u = value_at(0.55, 0.4);
    SOLVE(stretched, "element=q1 L=4 penalty=1");
    EXPECT_NEAR(value_at(4 * 0.55, 0.4), u, 1e-12);
    SOLVE(stretched, "element=q1 L=4 penalty=2");
    EXPECT_ABOVE(fabs(value_at(4 * 0.55, 0.4) - u), 1e-6);
}
