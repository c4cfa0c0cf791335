/* Runs a program over blocks of points. */
#include "base/simd.h"
#include "formula/functions.h"
#include "formula/program.h"

#include <math.h>

/* In doubles. A block's slots should stay in the first-level cache. */
enum { WORKSPACE = 4 * MAX_TEMPORARIES, LARGEST_BLOCK = 256 };

#define EACH(expression)                                                                           \
    _Pragma("omp simd") for (int64_t i = 0; i < n; i++) out[i] = (expression);                     \
    break

SIMD_INLINE double pick(bool condition, double a, double b) {
    return condition ? a : b;
}

/* NaN if either operand is. */
SIMD_INLINE double ordered(double a, double b, double result) {
    return pick(isunordered(a, b), NAN, result);
}

SIMD_INLINE void operation_apply(const operation *op, int64_t n, const double *a, const double *b,
                                 const double *c, double *out) {
    const double scale = op->scale, shift = op->shift;
    switch (op->code) {
    // NOLINTBEGIN(bugprone-branch-clone): the check does not look inside OpenMP loops
    case OP_AFFINE:
        EACH(scale * a[i] + shift);
    case OP_SQRT:
        EACH(sqrt(a[i]));
    case OP_ABS:
        EACH(fabs(a[i]));
    case OP_ADD:
        EACH(a[i] + b[i]);
    case OP_SUBTRACT:
        EACH(a[i] - b[i]);
    case OP_MULTIPLY:
        EACH(scale * (a[i] * b[i]) + shift);
    case OP_CHAIN:
        EACH(scale * pick(b[i] == 0, 0, a[i] * b[i]) + shift);
    case OP_DIVIDE:
        EACH(a[i] / b[i]);
    case OP_SQUARES:
        EACH(a[i] * a[i] + b[i] * b[i]);
    case OP_MIN:
        EACH(ordered(a[i], b[i], pick(b[i] < a[i], b[i], a[i])));
    case OP_MAX:
        EACH(ordered(a[i], b[i], pick(a[i] < b[i], b[i], a[i])));
    case OP_LESS:
        EACH(ordered(a[i], b[i], pick(a[i] < b[i], 1, 0)));
    case OP_LESS_EQUAL:
        EACH(ordered(a[i], b[i], pick(a[i] <= b[i], 1, 0)));
    case OP_EQUAL:
        EACH(ordered(a[i], b[i], pick(a[i] == b[i], 1, 0)));
    case OP_SELECT:
        EACH(ordered(a[i], a[i], pick(a[i] != 0, b[i], c[i])));
    // NOLINTEND(bugprone-branch-clone)
    case OP_FUNCTION:
        function_batch(op->function, n, a, out);
        break;
    case OP_POW:
        pow_batch(n, a, b, out);
        break;
    case OP_ATAN2:
        atan2_batch(n, a, b, out);
        break;
    case OP_MAP:
        map_evaluate(op->map, (map_derivative)op->function, n, a, b, out);
        break;
    default:
        EACH(shift);
    }
}

double operation_fold(const operation *op, const double operands[3]) {
    const double a = operands[0], b = op->code == OP_POWER ? op->scale : operands[1];
    double result = 0;
    if (op->code == OP_FUNCTION)
        return math_functions[op->function].scalar(a);
    if (op->code == OP_POW || op->code == OP_POWER)
        return ordered(a, b, b == 0.5 ? sqrt(a) : pow(a, b));
    if (op->code == OP_ATAN2)
        return polar_angle(a, b);
    operation_apply(op, 1, &a, &b, &operands[2], &result);
    return result;
}

SIMD_CLONES static void program_run(const program *p, int64_t n, const double *x, const double *y,
                                    double *const *jet) {
    _Alignas(64) double workspace[WORKSPACE];
    double *slots[SLOT_TEMPORARY + MAX_TEMPORARIES];
    int64_t block = LARGEST_BLOCK;
    while (block * p->temporaries > WORKSPACE)
        block /= 2;
    for (int32_t k = 0; k < p->temporaries; k++)
        slots[SLOT_TEMPORARY + k] = workspace + k * block;
    for (int64_t start = 0; start < n; start += block) {
        /* No instruction writes to x or y. */
        slots[SLOT_X] = (double *)x + start;
        slots[SLOT_Y] = (double *)y + start;
        for (int32_t k = 0; k < p->outputs; k++)
            slots[SLOT_JET + k] = jet[k] + start;
        const int64_t count = n - start < block ? n - start : block;
        for (const instruction *step = p->code; step < p->code + p->count; step++) {
            const int32_t *in = step->op.operand;
            operation_apply(&step->op, count, slots[in[0]], slots[in[1]], slots[in[2]],
                            slots[step->result]);
        }
    }
}

void formula_evaluate(const formula *f, formula_order order, int64_t n, const double *x,
                      const double *y, double *const *jet) {
    program_run(&f->programs[order], n, x, y, jet);
}
