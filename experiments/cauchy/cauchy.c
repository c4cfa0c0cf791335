/* Immersed polynomials of higher degree by a local Cauchy extension, after Guo and Lin (2019).
 * Each polynomial on the stiffer piece goes on to the softer one as the polynomial that best
 * matches its value and flux on the arc, and its beta-weighted Laplacian on that piece.
 * It assumes a scalar beta, constant on each piece, and a source that is continuous. */
#include "../../elements/lagrange.h"

#include <math.h>
#include <string.h>

#define TEXT(number) #number
#define NUMERAL(number) TEXT(number)

enum { TERMS = (DEGREE + 1) * (DEGREE + 2) / 2 };

static void describe(const void *self, ife_reference *reference) {
    (void)self;
    lagrange_describe(DEGREE, reference);
}

/* Every monomial of a frame at one point. */
typedef struct {
    double value[TERMS], flux[TERMS], laplacian[TERMS];
} monomials;

static double derivative(double z, int32_t power, int32_t order) {
    double result = power >= order ? pow(z, power - order) : 0;
    for (int32_t k = 0; k < order; k++)
        result *= power - k;
    return result;
}

static monomials evaluate(const ife_cut *cut, int32_t piece, const ife_rule *rule, int64_t q) {
    const ife_frame *f = &cut->frame[piece];
    const double beta = cut->midway.beta[piece][0];
    const double ds = rule->s[q] - f->origin[0], dt = rule->t[q] - f->origin[1];
    const double a = f->axes[0][0] * ds + f->axes[0][1] * dt,
                 b = f->axes[1][0] * ds + f->axes[1][1] * dt;
    const double ax = f->axes[0][0] / cut->hx, ay = f->axes[0][1] / cut->hy;
    const double bx = f->axes[1][0] / cut->hx, by = f->axes[1][1] / cut->hy;
    const double nx = rule->nx ? rule->nx[q] : 0, ny = rule->nx ? rule->ny[q] : 0;
    monomials m;
    for (int32_t total = 0, k = 0; total <= DEGREE; total++)
        for (int32_t j = 0, i = total; j <= total; j++, i--, k++) {
            m.value[k] = derivative(a, i, 0) * derivative(b, j, 0);
            m.flux[k] = beta * ((nx * ax + ny * ay) * derivative(a, i, 1) * derivative(b, j, 0) +
                                (nx * bx + ny * by) * derivative(a, i, 0) * derivative(b, j, 1));
            m.laplacian[k] =
                beta * ((ax * ax + ay * ay) * derivative(a, i, 2) * derivative(b, j, 0) +
                        2 * (ax * bx + ay * by) * derivative(a, i, 1) * derivative(b, j, 1) +
                        (bx * bx + by * by) * derivative(a, i, 0) * derivative(b, j, 2));
        }
    return m;
}

/* The triangle of a QR factorisation, with a right-hand side for each monomial. */
typedef struct {
    double rows[TERMS][2 * TERMS];
} least_squares;

/* Adds the equation weight (unknown . x - known) = 0, by Givens rotations. */
static void add_equation(least_squares *ls, double weight, const double *unknown,
                         const double *known) {
    double row[2 * TERMS];
    for (int32_t k = 0; k < TERMS; k++) {
        row[k] = weight * unknown[k];
        row[TERMS + k] = weight * known[k];
    }
    for (int32_t k = 0; k < TERMS; k++) {
        const double size = hypot(ls->rows[k][k], row[k]);
        const double c = size > 0 ? ls->rows[k][k] / size : 1, s = size > 0 ? row[k] / size : 0;
        for (int32_t column = k; column < 2 * TERMS; column++) {
            const double upper = ls->rows[k][column];
            ls->rows[k][column] = c * upper + s * row[column];
            row[column] = c * row[column] - s * upper;
        }
    }
}

static void add_conditions(const ife_cut *cut, int32_t from, int32_t to, least_squares *ls) {
    const double beta = cut->midway.beta[to][0];
    const double h = hypot((cut->ends[1][0] - cut->ends[0][0]) * cut->hx,
                           (cut->ends[1][1] - cut->ends[0][1]) * cut->hy);
    for (int64_t q = 0; q < cut->arc.count; q++) {
        const monomials known = evaluate(cut, from, &cut->arc, q),
                        unknown = evaluate(cut, to, &cut->arc, q);
        add_equation(ls, sqrt(cut->arc.weight[q] / (h * h * h)), unknown.value, known.value);
        add_equation(ls, sqrt(cut->arc.weight[q] / h) / beta, unknown.flux, known.flux);
    }
    const ife_rule *area = &cut->area[to];
    for (int64_t q = 0; q < area->count; q++) {
        const monomials known = evaluate(cut, from, area, q), unknown = evaluate(cut, to, area, q);
        add_equation(ls, sqrt(fabs(area->weight[q])) / beta, unknown.laplacian, known.laplacian);
    }
}

static bool immerse(const void *self, const ife_cut *cut, ife_cut_basis *basis) {
    (void)self;
    const int32_t from = ife_kit_stiffer(&cut->midway), to = 1 - from;
    least_squares ls = {{{0}}};
    add_conditions(cut, from, to, &ls);
    int32_t powers[TERMS][2];
    for (int32_t total = 0, k = 0; total <= DEGREE; total++)
        for (int32_t j = 0; j <= total; j++, k++) {
            powers[k][0] = total - j;
            powers[k][1] = j;
        }
    memcpy(basis->frame, cut->frame, sizeof basis->frame);
    basis->count = TERMS;
    basis->functions[0][from].c[0][0] = basis->functions[0][to].c[0][0] = 1;
    for (int32_t f = 1; f < TERMS; f++) {
        double x[TERMS];
        basis->functions[f][from].c[powers[f][0]][powers[f][1]] = 1;
        for (int32_t k = TERMS - 1; k >= 0; k--) {
            x[k] = ls.rows[k][TERMS + f];
            for (int32_t later = k + 1; later < TERMS; later++)
                x[k] -= ls.rows[k][later] * x[later];
            x[k] /= ls.rows[k][k];
            basis->functions[f][to].c[powers[k][0]][powers[k][1]] = x[k];
        }
    }
    return true;
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "q" NUMERAL(DEGREE) "-cauchy",
             .summary = "immersed polynomials by a local Cauchy extension"},
    .describe = describe,
    .coupling = IFE_OWNED,
    .immerse = immerse,
};

IFE_PLUGIN(element);
