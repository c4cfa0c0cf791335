#include "formula/interval.h"

#include "formula/functions.h"

#include <float.h>
#include <math.h>

static const ife_interval whole_line = {-INFINITY, INFINITY};

static double lesser(double a, double b) {
    return a < b ? a : b;
}

static double greater(double a, double b) {
    return a > b ? a : b;
}

static ife_interval between(double a, double b) {
    return isunordered(a, b) ? whole_line : (ife_interval){lesser(a, b), greater(a, b)};
}

static bool has_zero(ife_interval a) {
    return a.low <= 0 && a.high >= 0;
}

ife_interval interval_hull(ife_interval a, ife_interval b) {
    return (ife_interval){lesser(a.low, b.low), greater(a.high, b.high)};
}

/* For a function that is monotone in each argument. */
static inline ife_interval corners(double (*f)(double, double), ife_interval a, ife_interval b) {
    return interval_hull(between(f(a.low, b.low), f(a.low, b.high)),
                         between(f(a.high, b.low), f(a.high, b.high)));
}

/* An infinite end is a bound, not a value, so zero times it is zero. */
static double end_product(double a, double b) {
    return a == 0 || b == 0 ? 0 : a * b;
}

ife_interval interval_multiply(ife_interval a, ife_interval b) {
    return corners(end_product, a, b);
}

static ife_interval affine(const operation *op, ife_interval a) {
    return between(op->scale * a.low + op->shift, op->scale * a.high + op->shift);
}

static ife_interval magnitude(ife_interval a) {
    return has_zero(a) ? (ife_interval){0, greater(-a.low, a.high)}
                       : between(fabs(a.low), fabs(a.high));
}

static ife_interval square(ife_interval a) {
    a = magnitude(a);
    return (ife_interval){a.low * a.low, a.high * a.high};
}

static ife_interval add(ife_interval a, ife_interval b) {
    return between(a.low + b.low, a.high + b.high);
}

static double end_quotient(double a, double b) {
    return a == 0 || isinf(b) ? 0 : a / b;
}

static ife_interval divide(ife_interval a, ife_interval b, interval_path *path) {
    if (has_zero(b)) {
        path->broken = true;
        /* A zero divides as +0, so only a range that starts there has one sign. */
        if (b.low < 0 || b.high == 0)
            return whole_line;
        b.low = 0;
    }
    return corners(end_quotient, a, b);
}

/* The part of `a` in a function's domain, or the domain's nearer end when there is none. */
static ife_interval clip(ife_interval a, ife_interval domain, interval_path *path) {
    path->broken |= a.low < domain.low || a.high > domain.high;
    return (ife_interval){lesser(greater(a.low, domain.low), domain.high),
                          lesser(greater(a.high, domain.low), domain.high)};
}

/* Whether `a` holds point + k period for some whole k, allowing for the rounding of the test. */
static bool meets(ife_interval a, double point, double period) {
    const double slack = 4 * DBL_EPSILON * (fabs(a.low) + fabs(a.high) + period);
    return !(ceil((a.low - slack - point) / period) > (a.high + slack - point) / period);
}

static ife_interval function_range(const math_function *f, ife_interval a, interval_path *path) {
    a = f->shape == SHAPE_EVEN ? magnitude(a) : clip(a, f->domain, path);
    ife_interval range = between(f->scalar(a.low), f->scalar(a.high));
    if (f->shape == SHAPE_WAVE) {
        range.high = meets(a, f->crest, 2 * M_PI) ? 1 : range.high;
        range.low = meets(a, f->crest + M_PI, 2 * M_PI) ? -1 : range.low;
    }
    const bool pole = f->shape == SHAPE_TANGENT && meets(a, M_PI_2, M_PI);
    path->broken |= pole || (f->shape == SHAPE_STEPS && range.low != range.high);
    return pole ? whole_line : range;
}

static ife_interval power(ife_interval a, ife_interval b, interval_path *path) {
    /* A negative base has a power only where the exponent is whole. */
    if (a.low >= 0 || floor(b.high) < b.low) {
        path->broken |= a.low <= 0 && b.low <= 0;
        return corners(pow, clip(a, (ife_interval){0, INFINITY}, path), b);
    }
    path->broken = true;
    const ife_interval size = corners(pow, magnitude(a), b);
    if (b.low == b.high && fmod(b.low, 2) == 0)
        return size;
    if (b.low == b.high && a.high < 0)
        return (ife_interval){-size.high, -size.low};
    return (ife_interval){-size.high, size.high};
}

static ife_interval angle(ife_interval y, ife_interval x, interval_path *path) {
    path->broken |= has_zero(y) && x.low <= 0;
    if (y.low >= 0 || y.high < 0 || x.low >= 0)
        return corners(polar_angle, y, x);
    const int32_t cut = path->cuts++;
    if (cut >= MAX_SPLIT_CUTS)
        return (ife_interval){-M_PI, M_PI};
    if (!(path->sides >> cut & 1))
        return corners(polar_angle, (ife_interval){0, y.high}, x);
    const ife_interval mirrored = corners(polar_angle, (ife_interval){0, -y.low}, x);
    return (ife_interval){-mirrored.high, -mirrored.low};
}

static ife_interval truth(bool always, bool never, interval_path *path) {
    path->broken |= !always && !never;
    return (ife_interval){always, !never};
}

static ife_interval choose(ife_interval condition, ife_interval a, ife_interval b,
                           interval_path *path) {
    if (!has_zero(condition))
        return a;
    if (condition.low == condition.high)
        return b;
    path->broken = true;
    return interval_hull(a, b);
}

ife_interval interval_apply(const operation *op, const ife_interval *slots, interval_path *path) {
    const ife_interval a = slots[op->operand[0]], b = slots[op->operand[1]];
    switch (op->code) {
    case OP_AFFINE:
        return affine(op, a);
    case OP_SQRT: {
        const ife_interval defined = clip(a, (ife_interval){0, INFINITY}, path);
        return (ife_interval){sqrt(defined.low), sqrt(defined.high)};
    }
    case OP_ABS:
        return magnitude(a);
    case OP_FUNCTION:
        return function_range(&math_functions[op->function], a, path);
    case OP_ADD:
        return add(a, b);
    case OP_SUBTRACT:
        return add(a, (ife_interval){-b.high, -b.low});
    case OP_MULTIPLY:
    case OP_CHAIN:
        return affine(op, op->operand[0] == op->operand[1] ? square(a) : interval_multiply(a, b));
    case OP_DIVIDE:
        return divide(a, b, path);
    case OP_SQUARES:
        return add(square(a), square(b));
    case OP_POW:
        return power(a, b, path);
    case OP_ATAN2:
        return angle(a, b, path);
    case OP_MAP:
        return map_enclose(op->map, (map_derivative)op->function, &(ife_box){a, b}, &path->broken);
    case OP_MIN:
        return (ife_interval){lesser(a.low, b.low), lesser(a.high, b.high)};
    case OP_MAX:
        return (ife_interval){greater(a.low, b.low), greater(a.high, b.high)};
    case OP_LESS:
        return truth(a.high < b.low, a.low >= b.high, path);
    case OP_LESS_EQUAL:
        return truth(a.high <= b.low, a.low > b.high, path);
    case OP_EQUAL:
        return truth(a.high <= b.low && b.high <= a.low, a.high < b.low || b.high < a.low, path);
    case OP_SELECT:
        return choose(a, b, slots[op->operand[2]], path);
    default:
        return between(op->shift, op->shift);
    }
}
