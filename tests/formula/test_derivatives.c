/* Derivatives against differences and closed forms, and batches against single points. */
#include "reading.h"

#include "formula/functions.h"

#include <math.h>
#include <string.h>

INPUT_SUITE(derivatives);

/* Compares each derivative with the central difference of the one below it. Returns how many were
 * compared: one is passed over where its three points show a kink, a jump or round-off. */
static int differences_compare(const char *text, double x, double y) {
    static const struct {
        int of, axis, is;
    } pairs[] = {{JET_VALUE, 0, JET_X}, {JET_VALUE, 1, JET_Y}, {JET_X, 0, JET_XX},
                 {JET_X, 1, JET_XY},    {JET_Y, 0, JET_XY},    {JET_Y, 1, JET_YY}};
    const formula *f = formula_of(text);
    const double h = 1e-6;
    double here[JET_COUNT], ahead[JET_COUNT], behind[JET_COUNT];
    jet_at(f, x, y, here);
    int compared = 0;
    for (size_t k = 0; k < COUNT(pairs); k++) {
        const double dx = pairs[k].axis ? 0 : h, dy = h - dx;
        jet_at(f, x + dx, y + dy, ahead);
        jet_at(f, x - dx, y - dy, behind);
        const int of = pairs[k].of;
        const double forward = (ahead[of] - here[of]) / h, backward = (here[of] - behind[of]) / h;
        const double size = 1 + fabs(forward);
        if (!(fabs(forward - backward) < 1e-4 * size && fabs(here[of]) < 100 * size) ||
            !isfinite(size + here[JET_VALUE] + here[pairs[k].is]))
            continue;
        cr_assert(fabs((forward + backward) / 2 - here[pairs[k].is]) < 1e-4 * size,
                  "%s at (%.17g, %.17g): output %d is %g, not %g", text, x, y, pairs[k].is,
                  here[pairs[k].is], forward);
        compared++;
    }
    return compared;
}

Test(derivatives, every_function_matches_libm_and_differences) {
    for (const math_function *f = math_functions; f->name; f++) {
        char text[64];
        const double shift = f->domain.low == 1;
        text_format(text, sizeof text, "%s(x*y + %g)", f->name, shift);
        double jet[JET_COUNT];
        jet_at(formula_of(text), 0.5, 0.75, jet);
        cr_expect_float_eq(jet[JET_VALUE], f->scalar(0.375 + shift), 2e-15, "%s", text);
        cr_expect_eq(differences_compare(text, 0.5, 0.75), 6, "%s", text);
    }
}

Test(derivatives, random_formulas_match_differences) {
    int compared = 0;
    for (int trial = 0; trial < 3000; trial++) {
        char text[8192] = "x*y/8 + ";
        random_formula(text, sizeof text, 3);
        const double x = random_between(-1, 1);
        compared += differences_compare(text, x, random_between(-1, 1));
    }
    cr_expect_gt(compared, 9000);
}

Test(derivatives, closed_forms_where_the_chain_rule_meets_zero_times_infinity) {
    static const struct {
        const char *text;
        double x, y, jet[JET_COUNT];
    } cases[] = {
        {"r^2", 0, 0, {0, 0, 0, 2, 0, 2}},
        {"r^2.5", 0, 0, {0}},
        {"r^3", 0, 0, {0}},
        {"r*r*r", 0, 0, {0}},
        {"r^5/a + 1", 0, 0, {1}},
        {"((x - 1)^2 + y^2)^(3/2)", 1, 0, {0}},
        {"hypot(x, y - 1)^3", 0, 1, {0}},
        {"abs(x)^2", 0, 0, {0, 0, 0, 2}},
        {"sqrt(x^4)", 0, 0, {0, 0, 0, 2}},
        {"sqrt(max(0, x))", -1, 0, {0}},
        {"if(x > 0, sqrt(x) + log(x), x*y)", -1, 2, {-2, 2, -1, 0, 1, 0}},
        {"if(r > 1, 1/r, 2 - x)", 0, 0, {2, -1}},
        {"x", 3, 4, {3, 1}},
        {"y", 3, 4, {4, 0, 1}},
        {"exp(x)", 0, 4, {1, 1, 0, 1}},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        double jet[JET_COUNT];
        jet_at(formula_of(cases[k].text), cases[k].x, cases[k].y, jet);
        for (int i = 0; i < JET_COUNT; i++)
            cr_expect_eq(jet[i], cases[k].jet[i], "%s: output %d is %g", cases[k].text, i, jet[i]);
    }
}

static bool same(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

Test(derivatives, a_point_gets_the_same_bits_in_any_batch_and_at_any_order) {
    enum { N = 301 };
    static double x[N], y[N], out[JET_COUNT][N], lower[3][N];
    for (int trial = 0; trial < 300; trial++) {
        char text[8192] = "x*y + ";
        random_formula(text, sizeof text, 3);
        const formula *f = formula_of(text);
        for (int i = 0; i < N; i++) {
            x[i] = random_between(-2, 2) * (i % 7 ? 1 : 1e9);
            y[i] = i % 11 ? random_between(-2, 2) : 0;
        }
        formula_evaluate(f, ORDER_HESSIAN, N, x, y,
                         (double *const[]){out[0], out[1], out[2], out[3], out[4], out[5]});
        formula_evaluate(f, trial % 2 ? ORDER_GRADIENT : ORDER_VALUE, N - 2, x + 2, y + 2,
                         (double *const[]){lower[0] + 2, lower[1] + 2, lower[2] + 2});
        int differing = 0;
        for (int i = 2; i < N; i++) {
            double jet[JET_COUNT];
            jet_at(f, x[i], y[i], jet);
            for (int k = 0; k < JET_COUNT; k++)
                differing += !same(jet[k], out[k][i]) ||
                             (k < (trial % 2 ? 3 : 1) && !same(jet[k], lower[k][i]));
        }
        cr_assert_eq(differing, 0, "%s", text);
    }
}
