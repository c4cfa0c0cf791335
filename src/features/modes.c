#include "features/modes.h"

#include "features/walls.h"

#include <math.h>

/* The products of a contrast of 1e12 leave a double no digits. */
typedef long double wide;

static const wide quarter_turn = 1.57079632679489661923132169163975144L;

/* Two exponents this close are one double exponent, whose modes are any two. */
static const double double_root = 1e-10;

enum { ROUGH_HALVINGS = 24, FULL_HALVINGS = 66 };

static double mapped_angle(double map[2][2], double angle, double *length) {
    const double e[2] = {cos(angle), sin(angle)};
    const double image[2] = {map[0][0] * e[0] + map[0][1] * e[1],
                             map[1][0] * e[0] + map[1][1] * e[1]};
    *length = hypot(image[0], image[1]);
    /* A positive definite map turns no direction by as much as a right angle. */
    return angle + atan2(e[0] * image[1] - e[1] * image[0], e[0] * image[0] + e[1] * image[1]);
}

bool fan_stretch(fan *f, const double (*tensors)[3]) {
    double reach = 1; /* the image's length of a unit step along the arm that was last met */
    for (int32_t k = 0; k < f->count; k++) {
        sector *s = &f->sectors[k];
        const double *b = tensors[k];
        s->beta = beta_mean(b);
        /* A multiple of beta^(-1/2) is adj(beta) + sqrt(det beta) I. */
        double root[2][2] = {{b[2] / s->beta + 1, -b[1] / s->beta},
                             {-b[1] / s->beta, b[0] / s->beta + 1}};
        double first = 0, last = 0;
        const double from = mapped_angle(root, s->from, &first);
        s->opening = mapped_angle(root, s->from + s->width, &last) - from;
        const double scale = reach / first, middle = from + s->opening / 2;
        for (int32_t column = 0; column < 2; column++) {
            s->map[0][column] =
                scale * (cos(middle) * root[0][column] + sin(middle) * root[1][column]);
            s->map[1][column] =
                scale * (cos(middle) * root[1][column] - sin(middle) * root[0][column]);
        }
        reach = scale * last;
    }
    for (sector *s = f->sectors; s < f->sectors + f->count; s++)
        for (int32_t k = 0; k < f->count; k++)
            s->stiffest = fmax(s->stiffest, f->sectors[k].beta);
    return !f->closed || fabs(reach - 1) < 1e-9;
}

/* Pruefer's angle psi, with tan psi = lambda g / g', at the fan's last arm. It rises with lambda.
 */
static wide final_angle(const fan *f, wide lambda, bool held) {
    wide psi = held ? 0 : quarter_turn;
    for (int32_t k = 0; k < f->count; k++) {
        psi += lambda * f->sectors[k].opening;
        if (k + 1 == f->count)
            break;
        const wide turns = 2 * quarter_turn * rintl(psi / (2 * quarter_turn));
        psi = turns + atan2l(f->sectors[k + 1].beta * sinl(psi - turns),
                             f->sectors[k].beta * cosl(psi - turns));
    }
    return psi;
}

/* Exponent n, from 1, of the fan with the given conditions on its two arms. */
static wide open_exponent(const fan *f, const bool held[2], int32_t n, int32_t halvings) {
    const wide target = quarter_turn * (2 * n + (held[0] ? 0 : 1) - (held[0] != held[1]));
    wide total = 0;
    for (int32_t k = 0; k < f->count; k++)
        total += f->sectors[k].opening;
    /* No interface sets the angle back by more than a quarter turn. */
    wide low = 0, high = (target + quarter_turn * f->count) / total;
    for (int32_t step = 0; step < halvings || (low == 0 && step < 2 * FULL_HALVINGS); step++) {
        const wide middle = (low + high) / 2;
        if (final_angle(f, middle, held[0]) < target)
            low = middle;
        else
            high = middle;
    }
    return (low + high) / 2;
}

/* Carries (g, beta g' / lambda) through an angle of a sector. */
static void advance(const sector *s, wide turn, wide state[2]) {
    const wide c = cosl(turn), sine = sinl(turn), g = state[0];
    state[0] = c * g + sine * state[1] / s->beta;
    state[1] = c * state[1] - sine * g * s->beta;
}

/* T - I for the transfer matrix T once around, in units of the first sector's beta. Returns its
 * determinant, 2 - trace T, which in this form keeps its digits near a double root. */
static wide closing_defect(const fan *f, wide lambda, wide defect[2][2]) {
    for (int32_t column = 0; column < 2; column++) {
        wide state[2] = {column == 0, column == 1 ? f->sectors[0].beta : 0};
        for (int32_t k = 0; k < f->count; k++)
            advance(&f->sectors[k], lambda * f->sectors[k].opening, state);
        defect[0][column] = state[0] - (column == 0);
        defect[1][column] = state[1] / f->sectors[0].beta - (column == 1);
    }
    return defect[0][0] * defect[1][1] - defect[0][1] * defect[1][0];
}

/* Exponent n, from 1, of a closed fan. It lies between exponents n and n + 1 of the same fan cut
 * open and held at both ends, and the determinant is positive at the odd one of those (Eastham, The
 * Spectral Theory of Periodic Differential Equations, 1973). */
static wide closed_exponent(const fan *f, int32_t n, int32_t halvings) {
    static const bool held[2] = {true, true};
    wide odd = open_exponent(f, held, n % 2 ? n : n + 1, halvings);
    wide even = open_exponent(f, held, n % 2 ? n + 1 : n, halvings), defect[2][2];
    for (int32_t step = 0; step < halvings; step++) {
        const wide middle = (odd + even) / 2;
        if (closing_defect(f, middle, defect) > 0)
            odd = middle;
        else
            even = middle;
    }
    return (odd + even) / 2;
}

static wide exponent(const fan *f, int32_t n, int32_t halvings) {
    return f->closed ? closed_exponent(f, n, halvings) : open_exponent(f, f->held, n, halvings);
}

double fan_least_exponent(const fan *f) {
    return (double)exponent(f, 1, ROUGH_HALVINGS);
}

/* From the state on the first arm, scaled so that its largest amplitude is 1. */
static void set_mode(fan *f, int32_t n, wide lambda, wide g, wide slope) {
    wide state[2] = {g, slope * f->sectors[0].beta};
    double largest = 0;
    for (sector *s = f->sectors; s < f->sectors + f->count; s++) {
        advance(s, lambda * s->opening / 2, state);
        s->waves[n][0] = (double)state[0];
        s->waves[n][1] = (double)(state[1] / s->beta);
        largest = fmax(largest, fabs(s->waves[n][0]) +
                                    fabs(s->waves[n][1]) * fmin(1, (double)lambda * s->opening));
        advance(s, lambda * s->opening / 2, state);
    }
    for (sector *s = f->sectors; s < f->sectors + f->count; s++)
        for (int32_t k = 0; k < 2; k++)
            s->waves[n][k] /= largest;
}

/* A closed fan's exponents come in pairs, of which `partner` is the other. */
static void set_closed_mode(fan *f, int32_t n, wide lambda, wide partner) {
    wide defect[2][2];
    closing_defect(f, lambda, defect);
    const int32_t row =
        fabsl(defect[1][0]) + fabsl(defect[1][1]) > fabsl(defect[0][0]) + fabsl(defect[0][1]);
    if (fabsl(lambda - partner) <= double_root * lambda)
        set_mode(f, n, lambda, n % 2, 1 - n % 2);
    else
        set_mode(f, n, lambda, defect[row][1], -defect[row][0]);
}

bool fan_find_modes(fan *f, double highest, arena *pool) {
    wide found[MOST_MODES + 2];
    int32_t count = 0;
    const int32_t group = f->closed ? 2 : 1;
    for (; count + group <= MOST_MODES; count += group) {
        for (int32_t k = count; k < count + group; k++)
            found[k] = exponent(f, k + 1, FULL_HALVINGS);
        if (count > 0 && found[count] > highest)
            break;
    }
    double *exponents = ARENA_NEW(pool, double, count);
    for (sector *s = f->sectors; s < f->sectors + f->count; s++) {
        s->mode_count = count;
        s->exponents = exponents;
        s->waves = arena_new(pool, count, sizeof *s->waves);
        if (!exponents || !s->waves)
            return false;
    }
    for (int32_t n = 0; n < count; n++) {
        exponents[n] = (double)found[n];
        if (f->closed)
            set_closed_mode(f, n, found[n], found[n ^ 1]);
        else
            set_mode(f, n, found[n], !f->held[0], f->held[0]);
    }
    return true;
}

void sector_modes_at(const sector *s, double radius, double phi, double *values,
                     double (*slopes)[2]) {
    const double logarithm = log(radius);
    for (int32_t n = 0; n < s->mode_count; n++) {
        const double lambda = s->exponents[n], power = exp(lambda * logarithm);
        const double c = cos(lambda * phi), sine = sin(lambda * phi);
        values[n] = power * (s->waves[n][0] * c + s->waves[n][1] * sine);
        if (!slopes)
            continue;
        /* At the point itself the gradient is infinite, and is left out. */
        const double rate = radius > 0 ? lambda / radius : 0;
        slopes[n][0] = rate * values[n];
        slopes[n][1] = rate * power * (s->waves[n][1] * c - s->waves[n][0] * sine);
    }
}
