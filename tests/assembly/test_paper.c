/* The paper's method, against its tables and experiments/paper/numpy_model.py. */
#include "support.h"

#include "drivers/solution.h"

#include <string.h>

CORE_SUITE(paper);

static const char *const schemes[] = {"symmetric", "incomplete", "nonsymmetric"};
static const ife_quantity norms[4] = {IFE_INTERPOLATION_L2, IFE_INTERPOLATION_H1, IFE_ERROR_L2,
                                      IFE_ERROR_H1};

Test(paper, q1_gives_the_first_rows_of_the_four_tables) {
    static const struct {
        int32_t cells;
        double inside, errors[4];
    } rows[] = {{40, 1, {2.7681e-4, 1.4482e-2, 3.7917e-4, 1.5276e-2}},
                {160, 1, {1.8580e-5, 3.7827e-3, 2.5628e-5, 3.9096e-3}},
                {40, 1e4, {9.0663e-3, 4.3850e-1, 1.0734e-2, 4.4052e-1}},
                {160, 1e4, {5.6711e-4, 1.0971e-1, 6.2918e-4, 1.0974e-1}}};
    static const double margins[4] = {0.01, 0.005, 0.025, 0.005};
    for (int32_t k = 0; k < COUNT(rows); k++) {
        SOLVE("circle", "element=q1 cells=%d beta_in=%g beta_out=%g", rows[k].cells, rows[k].inside,
              1e4 / rows[k].inside);
        for (int32_t n = 0; n < 4; n++)
            EXPECT_NEAR(got(norms[n]) / rows[k].errors[n], 1, margins[n]);
    }
}

Test(paper, all_four_elements_match_a_separate_model) {
    static const struct {
        const char *element;
        double inside, errors[4];
    } rows[] = {{"q1", 1, {7.2084e-5, 7.4393e-3, 1.0378e-4, 7.9517e-3}},
                {"p1", 1, {7.3840e-5, 8.3549e-3, 2.0226e-4, 1.0072e-2}},
                {"cr", 1, {3.1476e-5, 7.2879e-3, 1.1858e-4, 8.5855e-3}},
                {"rq1", 1, {3.2046e-5, 7.5834e-3, 9.8179e-5, 7.9461e-3}},
                {"p1", 1e4, {2.3799e-3, 2.7037e-1, 2.2173e-3, 2.7055e-1}},
                {"cr", 1e4, {9.8499e-4, 2.2042e-1, 1.1314e-3, 2.2209e-1}},
                {"rq1", 1e4, {1.0390e-3, 2.3887e-1, 1.0484e-3, 2.4073e-1}}};
    for (int32_t k = 0; k < COUNT(rows); k++) {
        SOLVE("circle", "element=%s beta_in=%g beta_out=%g", rows[k].element, rows[k].inside,
              1e4 / rows[k].inside);
        for (int32_t n = 0; n < 4; n++)
            EXPECT_NEAR(got(norms[n]) / rows[k].errors[n], 1, 0.005);
    }
}

Test(paper, every_penalised_scheme_converges_on_the_dipole) {
    for (int32_t e = 0; e < PAPER_ELEMENTS; e++)
        for (int32_t s = 0; s < COUNT(schemes); s++)
            EXPECT_OPTIMAL("dipole", 16, "element=%s scheme=%s beta_in=10", elements[e],
                           schemes[s]);
}

Test(paper, the_patch_test_holds_at_any_angle_offset_and_cell_shape) {
    for (int32_t k = 0; k < trials(240, 6000); k++) {
        SOLVE("patch", "element=%s scheme=%s cells=%dx%d angle=%.17g px=%.17g beta_in=%g",
              elements[k % ALL_ELEMENTS], schemes[k % 3], 1 + pick(12), 1 + pick(12), uniform(0, 7),
              uniform(-0.9, 0.9), pick(2) ? 100 : 0.01);
        EXPECT_BELOW(got(IFE_ERROR_L2) + got(IFE_ERROR_H1), 1e-9);
        EXPECT_BELOW(got(IFE_INTERPOLATION_H1), 1e-9);
    }
}

Test(paper, the_edge_terms_are_what_passes_the_patch_test) {
    SOLVE("patch", "element=q1 scheme=galerkin");
    EXPECT_NEAR(log10(got(IFE_ERROR_L2)), -2.5, 1.5);
    expect_refusal(problem_with("patch", "scheme=galerkin"), "element q1-robust needs them");
}

Test(paper, the_penalty_is_the_users_to_set) {
    double errors[3];
    static const char *const penalties[3] = {"", "penalty=10", "penalty=1000"};
    for (int32_t k = 0; k < 3; k++) {
        SOLVE("dipole", "element=q1 cells=16 beta_in=10 %s", penalties[k]);
        errors[k] = got(IFE_ERROR_H1);
    }
    EXPECT_NEAR(errors[1], errors[0], 0);
    EXPECT_ABOVE(errors[2] / errors[0], 1.01);
    SOLVE("dipole", "cells=8 penalty=10");
    cr_expect(warned_of("the penalty is ignored"));
}

static uint64_t hash_bytes(uint64_t hash, const void *bytes, int64_t count, size_t size) {
    for (size_t k = 0; k < (size_t)count * size; k++)
        hash = (hash ^ ((const unsigned char *)bytes)[k]) * 1099511628211U;
    return hash;
}

static uint64_t hash_system(const ife_solution *s) {
    const linear_system *sys = &s->system;
    sparse_matrix a = {0};
    cr_assert_eq(operator_to_sparse(&sys->matrix, &a, NULL), IFE_OK);
    uint64_t hash = hash_bytes(14695981039346656037U, a.column, a.start[a.size], sizeof *a.column);
    hash = hash_bytes(hash, a.value, a.start[a.size], sizeof *a.value);
    sparse_matrix_free(&a);
    return hash_bytes(hash, s->load.vector, sys->matrix.size, sizeof *s->load.vector);
}

Test(paper, systems_are_bit_identical_for_any_thread_count) {
    static const char *const cases[][2] = {{"circle", "element=q1 cells=70"},
                                           {"flower", "element=cr cells=41"},
                                           {"flower", "element=q1-robust cells=41"},
                                           {"thermal-bridge", "element=q2 cells=61x23"}};
    for (int32_t k = 0; k < COUNT(cases); k++) {
        uint64_t first = 0;
        for (int32_t threads = 1; threads <= 7; threads += 3) {
            SOLVE(cases[k][0], "%s threads=%d", cases[k][1], threads);
            first = threads == 1 ? hash_system(latest()) : first;
            cr_expect_eq(hash_system(latest()), first, "%s", cases[k][1]);
        }
    }
}
