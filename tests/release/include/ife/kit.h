/* Guo and Lin's immersed construction, for element plugins. It is all in this header, so that a
 * plugin links against nothing.
 *
 * An element of the paper's kind describes its polynomials and unknowns, and sets `immerse` to
 * ife_kit_immerse_midway or ife_kit_immerse_parallel. */
#ifndef IFE_KIT_H
#define IFE_KIT_H

#include <ife/element.h>

/* ---- Describing an element */

/* Adds the next polynomial, s^i t^j for a start, and the next unknown, a mean from (s0, t0) to
 * (s1, t1). Returns the polynomial, so that other terms can be put in. */
static inline ife_polynomial *ife_kit_add_mean(ife_reference *reference, int32_t i, int32_t j,
                                               double s0, double t0, double s1, double t1) {
    const ife_unknown unknown = {{s0, t0}, {s1, t1}};
    reference->unknowns[reference->count] = unknown;
    reference->polynomials[reference->count].c[i][j] = 1;
    return &reference->polynomials[reference->count++];
}

/* The same, with the value at (s, t) as the unknown. */
static inline ife_polynomial *ife_kit_add_point(ife_reference *reference, int32_t i, int32_t j,
                                                double s, double t) {
    return ife_kit_add_mean(reference, i, j, s, t, s, t);
}

/* ---- Parts of the construction */

/* The function value + slope . ((s, t) - D), where D is the chord's first end. */
typedef struct ife_kit_affine {
    double value, slope[2];
} ife_kit_affine;

/* The paper's L, up to a factor: zero on the chord. */
static inline ife_kit_affine ife_kit_across(const ife_cut *cut) {
    const ife_kit_affine across = {
        0, {cut->ends[0][1] - cut->ends[1][1], cut->ends[1][0] - cut->ends[0][0]}};
    return across;
}

/* Takes the given values at the chord's ends, and is constant along its physical normal. */
static inline ife_kit_affine ife_kit_along(const ife_cut *cut, double first, double second) {
    const double ds = cut->ends[1][0] - cut->ends[0][0], dt = cut->ends[1][1] - cut->ends[0][1];
    const double ws = ds * cut->hx * cut->hx, wt = dt * cut->hy * cut->hy;
    const double rate = (second - first) / (ds * ws + dt * wt);
    const ife_kit_affine along = {first, {rate * ws, rate * wt}};
    return along;
}

static inline double ife_kit_value(const ife_cut *cut, ife_kit_affine f, const double at[2]) {
    return f.value + f.slope[0] * (at[0] - cut->ends[0][0]) +
           f.slope[1] * (at[1] - cut->ends[0][1]);
}

/* Adds factor f to a polynomial in the coordinates (s, t) - origin. */
static inline void ife_kit_add_affine(const ife_cut *cut, ife_polynomial *p, const double origin[2],
                                      double factor, ife_kit_affine f) {
    p->c[0][0] += factor * ife_kit_value(cut, f, origin);
    p->c[1][0] += factor * f.slope[0];
    p->c[0][1] += factor * f.slope[1];
}

/* beta du/dn on one piece at a point of the arc, from a gradient in cell coordinates. */
static inline double ife_kit_flux(const ife_cut *cut, const ife_arc_point *point, int32_t piece,
                                  const double slope[2]) {
    const double *b = point->beta[piece], dx = slope[0] / cut->hx, dy = slope[1] / cut->hy;
    return point->normal[0] * (b[0] * dx + b[1] * dy) + point->normal[1] * (b[1] * dx + b[2] * dy);
}

static inline int32_t ife_kit_stiffer(const ife_arc_point *point) {
    return point->beta[1][0] + point->beta[1][2] > point->beta[0][0] + point->beta[0][2];
}

/* The gradient of a polynomial, in its own coordinates. */
static inline void ife_kit_gradient(const ife_polynomial *p, const double at[2], double slope[2]) {
    double value = 0;
    slope[0] = slope[1] = 0;
    for (int32_t i = IFE_MAX_POWER; i >= 0; i--) {
        double row = 0, rate = 0;
        for (int32_t j = IFE_MAX_POWER; j >= 0; j--) {
            rate = rate * at[1] + row;
            row = row * at[1] + p->c[i][j];
        }
        slope[0] = slope[0] * at[0] + value;
        slope[1] = slope[1] * at[0] + rate;
        value = value * at[0] + row;
    }
}

static inline void ife_kit_add_multiple(ife_polynomial *p, double factor, const ife_polynomial *q) {
    for (int32_t i = 0; i <= IFE_MAX_POWER; i++)
        for (int32_t j = 0; j <= IFE_MAX_POWER; j++)
            p->c[i][j] += factor * q->c[i][j];
}

/* The polynomial whose unknowns are those of "f on this piece, and zero on the other". */
static inline void ife_kit_interpolate_piece(const ife_cut *cut, int32_t piece, ife_kit_affine f,
                                             ife_polynomial *result) {
    for (int32_t k = 0; k < cut->count; k++) {
        const struct ife_share *share = &cut->share[k][piece];
        const double ends =
            ife_kit_value(cut, f, share->part.from) + ife_kit_value(cut, f, share->part.to);
        ife_kit_add_multiple(result, 0.5 * share->fraction * ends, &cut->standard[k]);
    }
}

/* ---- The construction */

/* The shape functions that agree along the chord and match beta du/dn at the given point, the
 * paper's F. They differ from the standard ones by multiples of one function,
 *     kink = (L on the softer piece) - (its interpolant),
 * which is continuous along the chord and has zero unknowns. The multiple that cancels a
 * function's flux jump is the Sherman-Morrison formula: the kink's own jump is the paper's
 * 1 + mu gamma . delta, up to a factor. Declines a cell where that all but vanishes. */
static inline bool ife_kit_sherman_morrison(const ife_cut *cut, const ife_arc_point *point,
                                            ife_cut_basis *out) {
    const double origin[2] = {0, 0};
    const int32_t stiff = ife_kit_stiffer(point), soft = 1 - stiff;
    const ife_kit_affine across = ife_kit_across(cut);
    const double sign = soft ? 1 : -1;
    const ife_kit_affine jump =
        ife_kit_along(cut, sign * cut->value_jump[0], sign * cut->value_jump[1]);
    ife_polynomial interpolant = {{{0}}}, carried = {{{0}}};
    ife_kit_interpolate_piece(cut, soft, across, &interpolant);
    ife_kit_interpolate_piece(cut, soft, jump, &carried);

    /* Flux jumps below are the softer side's flux less the stiffer side's. */
    double slope[2];
    ife_kit_gradient(&interpolant, point->at, slope);
    const double plain = ife_kit_flux(cut, point, soft, across.slope);
    const double kink =
        plain - (ife_kit_flux(cut, point, soft, slope) - ife_kit_flux(cut, point, stiff, slope));
    if (!(kink / plain > 0.25 || kink / plain < -0.25))
        return false;

    out->count = cut->count;
    for (int32_t k = 0; k <= cut->count; k++) {
        const bool lift = k == cut->count;
        ife_polynomial *f = lift ? out->lift : out->functions[k];
        ife_kit_add_multiple(&f[stiff], lift ? -1 : 1, lift ? &carried : &cut->standard[k]);
        ife_kit_gradient(&f[stiff], point->at, slope);
        double excess =
            ife_kit_flux(cut, point, soft, slope) - ife_kit_flux(cut, point, stiff, slope);
        if (lift)
            excess += ife_kit_flux(cut, point, soft, jump.slope) - sign * point->flux_jump;
        ife_kit_add_multiple(&f[stiff], excess / kink, &interpolant);
        f[soft] = f[stiff];
        ife_kit_add_affine(cut, &f[soft], origin, -excess / kink, across);
        ife_kit_add_affine(cut, &f[soft], origin, lift, jump);
    }
    return true;
}

/* With F projecting onto the chord's midpoint: the paper's choice for rectangles. */
static inline bool ife_kit_immerse_midway(const void *self, const ife_cut *cut,
                                          ife_cut_basis *out) {
    (void)self;
    return ife_kit_sherman_morrison(cut, &cut->midway, out);
}

/* With F where the arc is parallel to the chord: the paper's choice for triangles. */
static inline bool ife_kit_immerse_parallel(const void *self, const ife_cut *cut,
                                            ife_cut_basis *out) {
    (void)self;
    return ife_kit_sherman_morrison(cut, &cut->parallel, out);
}

#endif
