/* What formulas mean, and how wrong ones are refused. */
#include "reading.h"

#include <math.h>
#include <string.h>

INPUT_SUITE(language);

static double value_of(const char *text, double x, double y) {
    formula *f = NULL;
    double value = NAN;
    formula_fault fault = {0};
    cr_assert(formula_compile(span_of(text), &the.scope, ORDER_VALUE, &the.pool, &f, &value,
                              &fault) == IFE_OK,
              "%.100s: %s", text, fault.message);
    if (f)
        formula_evaluate(f, ORDER_VALUE, 1, &x, &y, (double *const[]){&value});
    return value;
}

Test(language, values) {
    const double x = 0.6, y = -0.8;
    const struct {
        const char *text;
        double value;
    } cases[] = {
        {"1 + 2*3 - 4/8", 6.5},
        {"8/4/2 - 1 - 1", -1},
        {"-a^2", -4},
        {"-x^2", -0.36},
        {"2^3^2", 512},
        {"2**-1", 0.5},
        {"2^-a^2", 0.0625},
        {"2*-3 - -+1", -5},
        {"1e3 + .5 + 2. + 1.5E-1 + 1e+1", 1012.65},
        {"R - r", 2},
        {"theta", atan2(y, x)},
        {"pi/e", M_PI / M_E},
        {"e^x*2^y*x^y", exp(x) * pow(2, y) * pow(x, y)},
        {"y^3 + y^-2 + y^70", y * y * y + 1 / (y * y) + pow(y, 70)},
        {"x^-2.5 + x^7.5 + x^(1/3)", pow(x, -2.5) + pow(x, 7.5) + cbrt(x)},
        {"sqrt(y^2) + (y^2)^1.5 + (y^3)^2", 0.8 + 0.512 + pow(y, 6)},
        {"min(x, y, -2) + max(1, 2, x)", 0},
        {"if(x < y, 1, 2) + if(x >= y, 10, 20)", 12},
        {"(0 < x < 1) + 2*(-1 < x < 0) + 4*(x > y > -1)", 5},
        {"(x == 0.6) + 2*(x != 0.6) + 4*(x <= 0.6) + 8*(x > 0.6)", 5},
        {"(x > 0 and y > 0) + 2*(x > 0 || y > 0) + 4*(not y > 0) + 8*(!x) + 16*(x && y)", 22},
        {"1 or 0 and 0", 1},
        {"mod(y, 0.5) + sign(y) + abs(y) + floor(y) + ceil(x) + round(x) + trunc(y)", 1},
        {"hypot(x, y) + pow(a, 3) + ln(e) + log(e) + log10(1000) + log2(8)", 17},
        {"sec(x)*cos(x) + csc(x)*sin(x) + cot(x)*tan(x)", 3},
        {"arcsin(x) + arccos(x) + arctan(1)", 0.75 * M_PI},
        {"\u22122\u00D7a\u00A0\u2013 1e\u22121", -4.1},
        {"x\u00B2 + y\u00B3 + \u03C0\u00B7\u03B8\u00F72", 0.36 - 0.512 + M_PI * atan2(y, x) / 2},
        {"(x \u2264 y) + 2*(x \u2265 y) + 4*(x \u2260 y)", 6},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        const double value = value_of(cases[k].text, x, y);
        cr_expect(fabs(value - cases[k].value) <= 4e-15 * (1 + fabs(value)), "%s is %.17g",
                  cases[k].text, value);
    }
}

Test(language, angle_is_pi_on_the_cut_and_zero_at_the_origin) {
    cr_expect_eq(value_of("theta", -1, 0.0), M_PI);
    cr_expect_eq(value_of("theta", -1, -0.0), M_PI);
    cr_expect_eq(value_of("theta", -0.0, 0), 0);
    cr_expect_eq(value_of("theta", -1, -1e-300), -M_PI);
}

Test(language, undefined_values_show_unless_their_branch_is_not_taken) {
    static const char *const undefined[] = {
        "sqrt(x)^2",      "max(0, log(x))",    "min(log(x), 0)", "if(log(x) < 0, 1, 2)",
        "sign(sqrt(x))",  "sqrt(x)*sqrt(x)",   "x^0.3",          "0*(0/0)",
        "x + sqrt(-1)*y", "if(sqrt(-1), x, y)"};
    for (size_t k = 0; k < COUNT(undefined); k++)
        cr_expect(isnan(value_of(undefined[k], -1, 1)), "%s", undefined[k]);
    cr_expect_eq(value_of("if(x > 0, log(x), 7)", -1, 0), 7);
    cr_expect_eq(value_of("if(a > 0, 7, 1/0)", -1, 0), 7);
    cr_expect_eq(value_of("x > 0 and log(x) < 1", -1, 0), 0);
}

Test(language, rounding_keeps_a_root_real_at_the_end_of_its_range) {
    for (int trial = 0; trial < 500; trial++) {
        const double a = the.scope.values[0] = random_between(0.01, 10);
        cr_assert_eq(value_of("sqrt(a^2 - x^2)", a, 0), 0);
        cr_assert_lt(value_of("sqrt(1 - (x/a)^2)", a, 0), 3e-8);
        cr_assert_lt(value_of("sqrt(1 - x^2/a^2)", a, 0), 3e-8);
        cr_assert_leq(value_of("abs(cos(x))", trial * M_PI, 0), 1);
        cr_assert_leq(value_of("abs(sin(x))", (trial + 0.5) * M_PI, 0), 1);
    }
}

Test(language, differences_stay_accurate_far_from_the_origin) {
    cr_expect_eq(value_of("0.1*(x - 1e9)/7*3", 1e9, 0), 0);
    cr_expect_eq(value_of("(x - 1e9) + 1e-9", 1e9, 0), 1e-9);
}

Test(language, faults_have_a_place_and_a_cause) {
    static const struct {
        const char *text;
        ptrdiff_t offset;
        const char *cause;
    } cases[] = {
        {"1 +", 3, "ends where a number"},
        {"1 + * 2", 4, "not '*'"},
        {"2x", 1, "expected an operator"},
        {"1 000", 2, "expected an operator"},
        {"0x10", 1, "expected an operator"},
        {"1.2.3", 3, "expected an operator"},
        {"2*(1 + x", 2, "never closed"},
        {"x)", 1, "closes nothing"},
        {"1 + beta_ni", 4, "did you mean 'beta_in'?"},
        {"PI", 0, "did you mean 'pi'?"},
        {"X", 0, "did you mean 'x'?"},
        {"sqr(x)", 0, "unknown function 'sqr'; did you mean 'sqrt'?"},
        {"sin x", 0, "is a function"},
        {"a(1 + x)", 1, "is a '*' missing?"},
        {"sin()", 0, "takes 1 argument, not 0"},
        {"if(x, y)", 0, "takes 3 arguments, not 2"},
        {"max(x)", 0, "2 arguments or more"},
        {"max(x, 0,5)", 8, "ambiguous"},
        {"if(x = 0, 1, 2)", 5, "'=='"},
        {"2*exact", 2, "whole value"},
        {"nan", 0, "unknown name"},
        {"x $ y", 2, "not '$'"},
        {"x + \xFF", 4, "0xFF"},
    };
    for (size_t k = 0; k < COUNT(cases); k++) {
        formula *f = NULL;
        double constant = 0;
        formula_fault fault = {0};
        cr_assert_eq(formula_compile(span_of(cases[k].text), &the.scope, ORDER_VALUE, &the.pool, &f,
                                     &constant, &fault),
                     IFE_BAD_INPUT, "%s", cases[k].text);
        cr_expect_eq(fault.at - cases[k].text, cases[k].offset, "%s", cases[k].text);
        expect_message(fault.message, cases[k].cause);
    }
}

static const char *repeated(const char *before, const char *middle, const char *after, int count) {
    char *text = ARENA_NEW(&the.pool, char, count * 40 + 40), *end = text;
    cr_assert(text);
    for (int k = 0; k < 2 * count + 1; k++)
        end = stpcpy(end, k < count ? before : k == count ? middle : after);
    return text;
}

Test(language, limits_are_refused_by_name) {
    cr_expect_eq(value_of(repeated("(", "x", ")", FORMULA_MAX_NESTING), 3, 0), 3);
    cr_expect_eq(value_of(repeated("-", "x", "", 50001), 3, 0), -3);
    const char *const beyond[] = {repeated("(", "1", ")", FORMULA_MAX_NESTING + 1),
                                  repeated("sin(", "1", "", 20000), repeated("1^", "1", "", 20000),
                                  repeated("!", "1", "", 20000), repeated("1+", "1", "", 50001)};
    for (size_t k = 0; k < COUNT(beyond); k++) {
        double value = 0;
        formula_fault fault = {0};
        cr_expect_eq(formula_number(span_of(beyond[k]), &the.scope, &value, &fault), IFE_BAD_INPUT);
        expect_message(fault.message, "the limit of");
    }
}

/* Each of its terms is harmonic. */
Test(language, a_series_of_a_thousand_terms_has_its_hessian) {
    static char text[FORMULA_MAX_BYTES];
    double sum = 0;
    for (int k = 1; k <= 1000; k++) {
        const size_t used = strlen(text);
        text_format(text + used, sizeof text - used, "+ sin(%d*x)*exp(-%d*y)/%d^3", k, k, k);
        sum += sin(k * 0.3) * exp(-k * 0.01) / pow(k, 3);
    }
    double jet[JET_COUNT];
    jet_at(formula_of(text), 0.3, 0.01, jet);
    cr_expect_float_eq(jet[JET_VALUE], sum, 1e-13);
    cr_expect_gt(fabs(jet[JET_XX]), 1);
    cr_expect_float_eq(jet[JET_XX], -jet[JET_YY], 1e-12);
}
