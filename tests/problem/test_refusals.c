/* Each wrong problem gets its status, and a message with the file, the line and the cause. */
#include "reading.h"

#include <string.h>

INPUT_SUITE(refusals);

typedef struct {
    const char *text, *start, *cause;
    ife_status status; /* IFE_BAD_INPUT unless it is stated */
} refusal;

#define REFUSAL(problem, place, ...)                                                               \
    { .text = problem, .start = "in/a.ini" place, .cause = __VA_ARGS__ }

static void refusals_check(const refusal *cases, size_t count) {
    for (const refusal *c = cases; c < cases + count; c++) {
        cr_expect_eq(text_build(c->text), c->status ? c->status : IFE_BAD_INPUT, "%s", c->text);
        cr_expect(strncmp(the.error.message, c->start, strlen(c->start)) == 0,
                  "\"%s\" does not start with \"%s\"", the.error.message, c->start);
        expect_message(the.error.message, c->cause);
    }
}

Test(refusals, syntax) {
    static const refusal cases[] = {
        REFUSAL("; nothing\n", ": ", "is empty"),
        REFUSAL("beta = 1\n" PLAIN, ":1: ", "before any [section]"),
        REFUSAL(PLAIN "source 1\n\n[method]", ":8: 'source 1'", "neither 'key = value' nor"),
        REFUSAL(PLAIN "source", ":8: ", "neither"),
        REFUSAL(PLAIN "= 1", ":8: ", "has no name"),
        REFUSAL(PLAIN "source =\n[method]", ":8: source", "value is missing"),
        REFUSAL(PLAIN "[method", ":8: ", "must end with ']'"),
        REFUSAL(PLAIN "[methd]", ":8: ", "unknown section [methd]; did you mean 'method'?"),
        REFUSAL(PLAIN "[boundary lft]", ":8: ", "did you mean 'boundary left'?"),
        REFUSAL(PLAIN "[regoin core]", ":8: ", "did you mean 'region core'?"),
        REFUSAL(PLAIN "[region]", ":8: ", "needs a name"),
        REFUSAL(PLAIN "[region Background]", ":8: ", "cannot be named 'background'"),
        REFUSAL(PLAIN "BETA = 2",
                ":8: ", "duplicate key 'beta' in [background]: it is already on line 7"),
        REFUSAL(PLAIN "[Domain]", ":8: ", "duplicate section [domain]: it is already on line 1"),
        REFUSAL(PLAIN REGION "[REGION  A]", ":11: ", "duplicate section [region a]"),
        REFUSAL(PLAIN REGION "list = 0, 0\n  -1, 0", ":12: ", "neither"),
        REFUSAL(PLAIN "sorce = 1", ":8: sorce",
                "unknown key in [background]; did you mean 'source'?"),
        REFUSAL(PLAIN "flux_jump = 1", ":8: ", "unknown key"),
        REFUSAL(PLAIN "  source  =  \u03C0 + * 2", ":8: source: column 18", "not '*'"),
        REFUSAL(PLAIN "source = 1 + ; one\n\n   2 + z", ":10: source: column 8",
                "unknown name 'z'"),
        REFUSAL(PLAIN "source = 1/0", ":8: source", "not finite"),
        REFUSAL(PLAIN "source = 1e999", ":8: source", "not finite"),
    };
    refusals_check(cases, COUNT(cases));
}

Test(refusals, decimal_commas) {
    static const refusal cases[] = {
        REFUSAL(PLAIN REGION "beta = 1,5", ":11: beta", "'1,5' has a decimal comma"),
        REFUSAL(PLAIN REGION "beta = 1,000,000", ":11: beta", "thousands separator"),
        REFUSAL(PLAIN REGION "mood = 0,5", ":11: mood", "'0,5' has a decimal comma"),
        REFUSAL(PLAIN "[parameters]\nk = 2*10,25", ":9: k", "'10,25' has a decimal comma"),
        REFUSAL(PLAIN "source = sqrt(0,5)", ":8: source", "decimal comma"),
        REFUSAL(PLAIN "source = (x - 0,5)^2", ":8: source", "decimal comma"),
        REFUSAL(PLAIN "source = max(0,05)", ":8: source", "decimal comma"),
        REFUSAL(PLAIN "[boundary]\nrobin = 7,7, 20", ":9: robin", "decimal comma"),
        REFUSAL(PLAIN "[boundary]\nrobin = 0,06", ":9: robin", "decimal comma"),
        REFUSAL("[domain]\nx = 0,5; 1,5", ":2: x", "decimal comma"),
        REFUSAL("[domain]\nx = 0, 1\ny = 0, 1\ncells = 1,280", ":4: cells", "thousands separator"),
        REFUSAL(PLAIN REGION "list = 0, 0; 1, 0", ":11: list", "lists take commas"),
    };
    refusals_check(cases, COUNT(cases));
}

Test(refusals, parameters) {
    static const refusal cases[] = {
        REFUSAL(PLAIN "[parameters]\nr = 0.5", ":9: r", "it is a coordinate"),
        REFUSAL(PLAIN "[parameters]\ntheta = 0.5", ":9: theta", "it is a coordinate"),
        REFUSAL(PLAIN "[parameters]\npi = 3", ":9: pi", "it is built in"),
        REFUSAL(PLAIN "[parameters]\nexact = 3", ":9: exact", "cannot be named"),
        REFUSAL(PLAIN "[parameters]\nbeta-in = 3", ":9: beta-in", "letters, digits"),
        REFUSAL(PLAIN "[parameters]\nk = 2*x", ":9: k: column 7", "cannot depend on 'x'"),
        REFUSAL(PLAIN "[parameters]\nk = k + 1", ":9: k", "cycle"),
        REFUSAL(PLAIN "[parameters]\na = b\nb = c\nc = a", ":11: c", "cycle"),
        REFUSAL(PLAIN "[parameters]\nunused = log(0)", ":9: unused", "not finite"),
    };
    refusals_check(cases, COUNT(cases));
}

#define SQUARE "[domain]\nx = 0, 1\ny = 0, 1\n"

Test(refusals, domains) {
    static const refusal cases[] = {
        REFUSAL("[background]", ": ", "[domain] is missing"),
        REFUSAL(SQUARE, ":1: ", "missing the key 'cells'"),
        REFUSAL("[domain]\nx = 1, 1", ":2: x", "less than"),
        REFUSAL("[domain]\nx = 0 1", ":2: x", "expected 2 numbers"),
        REFUSAL("[domain]\nx = 0,", ":2: x", "missing"),
        REFUSAL("[domain]\nx = 0, 1e200", ":2: x", "other units"),
        REFUSAL("[domain]\nx = 1e15, 1e15 + 1\ny = 0, 1\ncells = 4", ":4: cells", "round-off"),
        REFUSAL(SQUARE "cells = 0", ":4: cells", "at least 1"),
        REFUSAL(SQUARE "cells = 8x-8", ":4: cells", "at least 1"),
        REFUSAL(SQUARE "cells = 2.5", ":4: cells", "whole number"),
        REFUSAL(SQUARE "cells = 8x8x8", ":4: cells", "'x8x8'"),
        REFUSAL(SQUARE "cells = 1e30", ":4: cells", "memory", .status = IFE_TOO_LARGE),
        REFUSAL(DOMAIN "remove = 0, 0.7, 0, 1", ":6: remove", "the nearest are 0.5 and 1"),
        REFUSAL(DOMAIN "remove = 1, 0, 0, 1", ":6: remove", "x0 < x1"),
        REFUSAL(DOMAIN "remove = 3, 4, 0, 1", ":6: remove", "covers no cell"),
        REFUSAL(DOMAIN "remove = 0, 2, 0, 1\nremove = 1, 2, -1, 0\nremove = 0, 1, -1, 0.5",
                ":8: ", "the whole domain"),
        REFUSAL(DOMAIN "periodic = yes", ":6: periodic", "choose from x, y"),
        REFUSAL(DOMAIN "periodic = x\naxisymmetric = yes", ":7: ", "cannot be periodic"),
        REFUSAL("[domain]\nx = -1, 1\ny = 0, 1\ncells = 2\naxisymmetric = 1", ":5: ", "negative"),
    };
    refusals_check(cases, COUNT(cases));
}

Test(refusals, materials_and_plugins) {
    static const refusal cases[] = {
        REFUSAL(DOMAIN, ": ", "[background] is missing"),
        REFUSAL(PLAIN REGION, ":8: ", "[region a] is missing the key 'beta'"),
        REFUSAL(PLAIN REGION "beta = 0", ":11: beta", "must be positive"),
        REFUSAL(PLAIN REGION "beta = 1, 2, 4", ":11: beta", "positive definite"),
        REFUSAL(PLAIN REGION "beta = -1, 0, -1", ":11: beta", "positive definite"),
        REFUSAL(PLAIN REGION "beta = exact", ":11: beta", "whole value of source"),
        REFUSAL(PLAIN REGION "beta_xx = 1", ":8: ", "'beta_yy'"),
        REFUSAL(PLAIN "beta_xy = 1", ":8: beta_xy", "already given"),
        REFUSAL(PLAIN REGION "contact_resistance = -1", ":11: ", "cannot be negative"),
        REFUSAL(PLAIN "source = exact", ":8: source", "needs a key 'exact'"),
        REFUSAL(PLAIN REGION "beta = 1\nflux_jump = exact", ":12: ", "needs a key 'exact'"),
        REFUSAL(PLAIN "[region a]\nbeta = 1", ":8: ", "missing the key 'curve'"),
        REFUSAL(PLAIN "[region a]\npair = 0, 0\ncurv = probe", ":10: ", "did you mean 'curve'?"),
        REFUSAL(PLAIN "[region a]\ncurve = probe", ":8: ", "missing the key 'pair': two numbers"),
        REFUSAL(PLAIN "[region a]\ncurve = probe\npiar = 0, 0", ":10: ", "did you mean 'pair'?"),
        REFUSAL(PLAIN "[region a]\ncurve = cirle", ":9: curve",
                "did you mean 'circle'? (choose from", .status = IFE_BAD_PLUGIN),
        REFUSAL(PLAIN "[method]\nelement = probe", ":9: ", "no element plugin",
                .status = IFE_BAD_PLUGIN),
        REFUSAL(PLAIN REGION "mood = 1", ":11: mood", "not at 1.0"),
        REFUSAL(PLAIN REGION "mood = 3", ":8: ", "without saying why", .status = IFE_BAD_PLUGIN),
        {PLAIN REGION "mood = 4", "", "out of memory", IFE_NO_MEMORY},
        REFUSAL(PLAIN "[method]\nsolver = multgrid", ":9: solver", "did you mean 'multigrid'?"),
        REFUSAL(PLAIN "[method]\npenalty = -1", ":9: penalty", "negative"),
        REFUSAL(PLAIN "[method]\ntolerance = 0", ":9: tolerance", "above 0"),
    };
    refusals_check(cases, COUNT(cases));
}

#define AXIS DOMAIN "axisymmetric = yes\n[background]\nbeta = 1\n[boundary left]\n"

Test(refusals, boundaries) {
    static const refusal cases[] = {
        REFUSAL(PLAIN "[boundary]\ndirichlet = exact", ":9: dirichlet", "needs a key 'exact'"),
        REFUSAL(PLAIN "[boundary top]\nneumann = 1\ndirichlet = 0", ":10: ", "one condition"),
        REFUSAL(PLAIN "[boundary top]\nrobin = 1", ":9: robin", "2 values"),
        REFUSAL(PLAIN "[boundary top]\nrobin = -1, 0", ":9: robin", "cannot be negative"),
        REFUSAL(PLAIN "[boundary top]\nrobin_h = 1", ":8: ", "'robin_ambient'"),
        REFUSAL(DOMAIN "periodic = y\n[background]\nbeta = 1\n[boundary top]\nneumann = 0",
                ":10: ", "top side is periodic"),
        REFUSAL(AXIS "dirichlet = 0", ":10: dirichlet", "axis"),
        REFUSAL(AXIS "robin = 1, 0", ":10: robin", "axis"),
        REFUSAL(AXIS "neumann = y", ":10: neumann", "axis"),
    };
    refusals_check(cases, COUNT(cases));
    cr_expect_eq(text_build(AXIS "neumann = 0"), IFE_OK);
}

Test(refusals, values_set_in_code_name_their_section_instead_of_a_line) {
    model_of(PLAIN);
    cr_assert_eq(ife_problem_set(the.problem, "domain", "cells", "8 + q", NULL), IFE_OK);
    cr_expect_eq(problem_build(MODEL_AS_STATED), IFE_BAD_INPUT);
    expect_message(the.error.message, "[domain] cells: column 5 of '8 + q': unknown name 'q'");
    cr_expect_eq(ife_problem_set(the.problem, "domian", "cells", NULL, NULL), IFE_BAD_INPUT);
    cr_expect_eq(ife_problem_set(the.problem, "region \xFF", "beta", "1", NULL), IFE_BAD_INPUT);
    cr_expect_eq(ife_problem_set(the.problem, NULL, "beta", "1", NULL), IFE_BAD_INPUT);
}
