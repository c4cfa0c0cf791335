/* The plane geometry that the shipped curves share. */
#ifndef COMMON_PLANE_H
#define COMMON_PLANE_H

#include <ife/curve.h>

#include <math.h>

typedef struct {
    double x, y;
} point;

/* Exact at both ends, and throughout when a equals b. */
static inline double blend(double a, double b, double t) {
    return t < 0.5 ? a + t * (b - a) : b - (1 - t) * (b - a);
}

static inline point between(point a, point b, double t) {
    return (point){blend(a.x, b.x, t), blend(a.y, b.y, t)};
}

static inline point minus(point a, point b) {
    return (point){a.x - b.x, a.y - b.y};
}

static inline point plus(point a, point b) {
    return (point){a.x + b.x, a.y + b.y};
}

static inline point scaled(point a, double factor) {
    return (point){factor * a.x, factor * a.y};
}

static inline point turned_left(point a) {
    return (point){-a.y, a.x};
}

static inline double dot(point a, point b) {
    return a.x * b.x + a.y * b.y;
}

static inline double cross(point a, point b) {
    return a.x * b.y - a.y * b.x;
}

static inline double distance(point a, point b) {
    return sqrt(dot(minus(a, b), minus(a, b)));
}

/* fmin and fmax for numbers that are not NaN; these compile to one instruction. */
static inline double lesser(double a, double b) {
    return a < b ? a : b;
}

static inline double greater(double a, double b) {
    return a > b ? a : b;
}

/* The larger coordinate's size, which round-off is relative to. */
static inline double magnitude(point a) {
    return greater(fabs(a.x), fabs(a.y));
}

/* Of an outline: products of two lengths must neither overflow nor vanish. */
#define LARGEST_COORDINATE 1e100
#define SMALLEST_SIZE 1e-100

/* From p to the segment ab. */
static inline double segment_distance(point a, point b, point p) {
    const point along = minus(b, a), offset = minus(p, a);
    const double square = dot(along, along), reach = dot(offset, along);
    if (reach <= 0 || reach >= square)
        return distance(reach <= 0 ? a : b, p);
    return fabs(cross(along, offset)) / sqrt(square);
}

#define EMPTY_BOX ((ife_box){{INFINITY, -INFINITY}, {INFINITY, -INFINITY}})

static inline void box_include(ife_box *box, point p) {
    *box = (ife_box){{lesser(box->x.low, p.x), greater(box->x.high, p.x)},
                     {lesser(box->y.low, p.y), greater(box->y.high, p.y)}};
}

static inline double box_size(const ife_box *box) {
    return greater(box->x.high - box->x.low, box->y.high - box->y.low);
}

static inline bool boxes_meet(const ife_box *a, const ife_box *b) {
    return a->x.low <= b->x.high && b->x.low <= a->x.high && a->y.low <= b->y.high &&
           b->y.low <= a->y.high;
}

/* The body of a `segment` slot, for the straight one from a to b. */
static inline bool straight_segment(point a, point b, int64_t n, const double *t, double *x,
                                    double *y) {
    for (int64_t i = 0; i < n; i++) {
        x[i] = blend(a.x, b.x, t[i]);
        y[i] = blend(a.y, b.y, t[i]);
    }
    return true;
}

/* A `segment_count` slot. */
static inline int64_t four_segments(const void *self) {
    (void)self;
    return 4;
}

/* The unit vector at `quarter + t` right angles; exact at t = 0 and 1, so that quarters meet. */
static inline point quarter_turn(int64_t quarter, double t) {
    const double angle = M_PI_2 * (t < 0.5 ? t : 1 - t);
    const double c = cos(angle), s = sin(angle);
    const point first = t < 0.5 ? (point){c, s} : (point){s, c};
    const point half = quarter & 1 ? (point){-first.y, first.x} : first;
    return quarter & 2 ? (point){-half.x, -half.y} : half;
}

static inline ife_box box_about(point center, double half_width, double half_height) {
    return (ife_box){{center.x - half_width, center.x + half_width},
                     {center.y - half_height, center.y + half_height}};
}

static inline point argument_point(const ife_argument *argument) {
    return (point){argument->numbers[0], argument->numbers[1]};
}

/* The declaration that round curves share. */
#define CENTER_PARAMETER                                                                           \
    {                                                                                              \
        .name = "center", .summary = "x, y", .type = IFE_PARAMETER_NUMBERS, .count = 2,            \
        .fallback = "0, 0", .example = "0.1, -0.05"                                                \
    }

#endif
