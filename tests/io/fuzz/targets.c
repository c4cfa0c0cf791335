#include "targets.h"

#include "formula/formula.h"
#include "io/input/decode.h"
#include "io/input/problem_file.h"
#include "problem/physics.h"

#include <math.h>
#include <string.h>

enum { N = 5 };
static const double x[N] = {0, 0.5, -1, 2, 1e-9}, y[N] = {0, -0.25, 0, 1, 1e9};

/* A message is one line of UTF-8. */
static fuzz_outcome refusal_judge(const char *message) {
    return *message && span_is_utf8(span_of(message)) && !strchr(message, '\n') ? FUZZ_REFUSED
                                                                                : FUZZ_BROKEN;
}

static fuzz_outcome formula_exercise(const formula *f) {
    double out[JET_COUNT][N];
    formula_evaluate(f, ORDER_HESSIAN, N, x, y,
                     (double *const[]){out[0], out[1], out[2], out[3], out[4], out[5]});
    for (int i = 0; i < N; i++) {
        double alone = 0;
        formula_evaluate(f, ORDER_VALUE, 1, x + i, y + i, (double *const[]){&alone});
        if (alone != out[0][i] && !(isnan(alone) && isnan(out[0][i])))
            return FUZZ_BROKEN;
        ife_interval range[3];
        formula_enclose(f, &(ife_box){{x[i] - 0.5, x[i]}, {y[i] - 0.25, y[i] + 0.5}}, range);
        for (int k = 0; k < 3; k++)
            if (!(range[k].low <= range[k].high))
                return FUZZ_BROKEN;
    }
    return FUZZ_ACCEPTED;
}

fuzz_outcome fuzz_formula(const ife_context *context, span bytes) {
    (void)context;
    arena pool = {0};
    formula *f = NULL;
    double constant = 0;
    formula_fault fault = {0};
    fuzz_outcome outcome = FUZZ_BROKEN;
    if (formula_compile(bytes, &(formula_scope){0}, ORDER_HESSIAN, &pool, &f, &constant, &fault) ==
        IFE_OK)
        outcome = f ? formula_exercise(f) : FUZZ_ACCEPTED;
    else if (fault.at >= bytes.begin && fault.at <= bytes.end)
        outcome = refusal_judge(fault.message);
    arena_free(&pool);
    return outcome;
}

static bool finite_or_refused(ife_status status, const double *values) {
    for (int i = 0; status == IFE_OK && i < N; i++)
        if (!isfinite(values[i]))
            return false;
    return true;
}

static fuzz_outcome model_exercise(const model *m) {
    static const double nx[N] = {1, 1, 1, 1, 1}, ny[N] = {0};
    const point_batch at = {N, x, y, nx, ny};
    double a[N], b[N], c[N];
    bool sound = m->nx > 0 && m->ny > 0;
    for (int32_t k = 0; k < m->material_count; k++) {
        sound &= finite_or_refused(physics_beta(m, k, &at, a, b, c, NULL), c);
        sound &= finite_or_refused(physics_source(m, k, &at, a, NULL), a);
        sound &= finite_or_refused(physics_exact(m, k, &at, a, b, c, NULL), b);
        sound &= finite_or_refused(physics_interface(m, k, k, 0, &at, a, b, c, NULL), c);
        for (side_id side = 0; side < SIDE_COUNT; side++)
            sound &= finite_or_refused(physics_boundary(m, side, k, &at, a, b, NULL), a);
    }
    return sound ? FUZZ_ACCEPTED : FUZZ_BROKEN;
}

fuzz_outcome fuzz_problem(const ife_context *context, span bytes) {
    char *text = NULL;
    ife_problem *problem = NULL;
    model *m = NULL;
    warning_list warnings = {0};
    ife_error error = {0};
    const bool built =
        text_decode("fuzz.ini", bytes.begin, span_length(bytes), &text, &error) == IFE_OK &&
        problem_parse(context, "fuzz.ini", text, &problem, &error) == IFE_OK &&
        model_build(problem, MODEL_AS_STATED, &m, &warnings, &error) == IFE_OK;
    free(text);
    ife_problem_free(problem);
    const fuzz_outcome outcome = built ? model_exercise(m) : refusal_judge(error.message);
    model_free(m);
    warning_list_free(&warnings);
    return outcome;
}
