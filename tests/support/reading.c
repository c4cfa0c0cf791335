#include "reading.h"

#include "base/status.h"
#include "io/input/decode.h"
#include "io/input/problem_file.h"
#include "problem/problem.h"

#include <string.h>

struct fixture the;

void fixture_start(void) {
    static const char *const names[] = {"a", "R", "beta_in"};
    static double values[] = {2, 3, 0.25};
    the.random_state = 1;
    the.scope.values = values;
    for (size_t k = 0; k < COUNT(names); k++)
        cr_assert(name_add(&the.scope.names, names[k], (int64_t)k));
    const char *root = getenv("IFE_BUILD_ROOT");
    cr_assert(root, "run the tests through meson, which sets IFE_BUILD_ROOT");
    char folder[4096];
    text_format(folder, sizeof folder, "%s/tests/support/plugins", root);
    cr_assert(ife_context_new(&the.context, &the.error) == IFE_OK, "%s", the.error.message);
    cr_assert(ife_context_load(the.context, folder, &the.error) == IFE_OK, "%s", the.error.message);
}

void fixture_finish(void) {
    model_free(the.m);
    ife_problem_free(the.problem);
    ife_context_free(the.context);
    warning_list_free(&the.warnings);
    name_table_free(&the.scope.names);
    arena_free(&the.pool);
    the = (struct fixture){0};
}

ife_status bytes_load(const char *bytes, size_t size) {
    ife_problem_free(the.problem);
    the.problem = NULL;
    char *text = NULL;
    TRY(text_decode("in/a.ini", bytes, size, &text, &the.error));
    const ife_status status =
        problem_parse(the.context, "in/a.ini", text, &the.problem, &the.error);
    free(text);
    return status;
}

ife_status problem_build(model_purpose purpose) {
    model_free(the.m);
    the.m = NULL;
    warning_list_free(&the.warnings);
    if (!section_find(&the.problem->sections[SECTION_METHOD], "element"))
        TRY(ife_problem_set(the.problem, "method", "element", "probe-element", &the.error));
    return model_build(the.problem, purpose, &the.m, &the.warnings, &the.error);
}

ife_status text_build(const char *text) {
    the.error.message[0] = '\0';
    TRY(bytes_load(text, strlen(text)));
    return problem_build(MODEL_AS_STATED);
}

const model *model_of(const char *text) {
    cr_assert(text_build(text) == IFE_OK, "%s", the.error.message);
    return the.m;
}

void expect_message(const char *message, const char *part) {
    cr_expect(strstr(message, part), "\"%s\" lacks \"%s\"", message, part);
}

const formula *formula_of(const char *text) {
    formula *f = NULL;
    double constant = 0;
    formula_fault fault = {0};
    formula_compile(span_of(text), &the.scope, ORDER_HESSIAN, &the.pool, &f, &constant, &fault);
    cr_assert(f && !fault.at, "%.200s: %s", text, fault.message);
    return f;
}

void jet_at(const formula *f, double x, double y, double jet[JET_COUNT]) {
    formula_evaluate(f, ORDER_HESSIAN, 1, &x, &y,
                     (double *const[]){jet, jet + 1, jet + 2, jet + 3, jet + 4, jet + 5});
}

double random_between(double low, double high) {
    the.random_state = the.random_state * 6364136223846793005U + 1442695040888963407U;
    return low + (high - low) * (double)(the.random_state >> 11) * 0x1p-53;
}

size_t random_below(size_t count) {
    return (size_t)random_between(0, (double)count);
}

void random_formula(char *text, size_t size, int depth) {
    static const char *const leaves[] = {"x",     "y",         "x",         "y",   "r",
                                         "theta", "(x - 0.3)", "(y + 0.2)", "0.7", "(-1.5)"};
    /* Each @ is an operand. */
    static const char *const forms[] = {
        "(@ + @)",       "(@ - @)",       "(@*@)",       "(@/@)",
        "(@ + @*@)",     "(-@)",          "(@^2)",       "(@^3)",
        "(@^-1)",        "(@^-2)",        "(@^1.5)",     "(@^-0.5)",
        "(@^0.3)",       "(abs(@)^@)",    "(2^@)",       "sqrt(@)",
        "abs(@)",        "min(@, @)",     "max(@, @)",   "if(@ < @, @, @)",
        "atan2(@, @)",   "hypot(@, @)",   "sin(3*@)",    "cos(5*@)",
        "tan(@)",        "asin(@)",       "acos(@)",     "atan(@)",
        "sinh(atan(@))", "cosh(atan(@))", "tanh(@)",     "asinh(@)",
        "acosh(@)",      "atanh(@)",      "exp(-@^2)",   "log(@)",
        "log1p(@)",      "cbrt(@)",       "erf(@)",      "erfc(@)",
        "floor(@)",      "sign(@)",       "mod(@, 0.9)", "(@ >= @ or not @ < 0 and @ <= 1)"};
    const char *form =
        depth ? forms[random_below(COUNT(forms))] : leaves[random_below(COUNT(leaves))];
    for (; *form; form++) {
        const size_t used = strlen(text);
        if (*form == '@')
            random_formula(text, size, random_below(3) ? depth - 1 : 0);
        else
            text_format(text + used, size - used, "%c", *form);
    }
}
