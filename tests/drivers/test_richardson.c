#include "drivers/richardson.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

TestSuite(richardson, .timeout = 10);

static ife_estimate of_values(int32_t count, double fine, double middle, double coarse) {
    return richardson_estimate(
        &(grid_sequence){count, {1, 2, 4}, {fine, middle, coarse}, .order = 2, .scale = 1});
}

Test(richardson, a_power_law_gives_its_limit_on_uneven_grids) {
    const double rates[] = {0.5, 4.0 / 3, 2};
    for (int k = 0; k < 3; k++) {
        grid_sequence s = {.count = 3, .h = {0.01, 0.017, 0.05}, .order = 2, .scale = 7};
        for (int n = 0; n < 3; n++)
            s.value[n] = 7 - 3 * pow(s.h[n], rates[k]);
        const ife_estimate e = richardson_estimate(&s);
        cr_expect_float_eq(e.rate, rates[k], 1e-9);
        cr_expect_float_eq(e.extrapolated, 7, 1e-10);
        cr_expect_float_eq(e.error / (7 - e.value), k == 2 ? 1.25 : 3, 1e-6);
        cr_expect_eq(*e.note == '\0', k == 2);
    }
}

Test(richardson, a_lucky_last_change_does_not_shrink_the_error) {
    const ife_estimate e = of_values(3, 1.120001, 1.12, 1);
    cr_expect_gt(e.rate, 10);
    cr_expect_geq(e.error, 0.01); /* 0.12 / 4 / 3 would remain at second order */
}

Test(richardson, nothing_is_extrapolated_without_grounds) {
    const struct {
        ife_estimate e;
        const char *note;
        double error;
    } cases[] = {
        {of_values(1, 1, 0, 0), "one grid", NAN},
        {of_values(2, 1, 1.5, 0), "two grids", 1.5},
        {of_values(3, 1, 1.25, 0.75), "not monotone", 0.5},
        {of_values(3, 1, 1, 0.75), "not monotone", 0.25},
        {of_values(3, 4, 2, 1), "not converging", NAN},
        {of_values(3, 3, 2, 1), "not converging", NAN},
        {of_values(3, 1, NAN, 1), "no value", NAN},
    };
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        const ife_estimate e = cases[k].e;
        cr_expect(isnan(e.extrapolated) && isnan(e.rate), "case %zu", k);
        cr_expect(strstr(e.note, cases[k].note), "case %zu: %s", k, e.note);
        cr_expect(isnan(cases[k].error) ? isnan(e.error) : e.error == cases[k].error, "case %zu",
                  k);
    }
}

Test(richardson, round_off_is_not_taken_for_a_trend) {
    const ife_estimate e = of_values(3, 4e-15, 2e-15, 1e-15);
    cr_expect_str_eq(e.note, "settled to round-off");
    cr_expect_eq(e.extrapolated, e.value);
}
