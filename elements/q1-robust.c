/* The paper's local bilinear space, owned by each cut cell so that it cannot lock. */
#include "lagrange.h"

static void describe(const void *self, ife_reference *reference) {
    (void)self;
    lagrange_describe(1, reference);
    reference->piece_terms[1][1] = true;
}

/* Adds f, and the multiple of L that takes away its flux at F. */
static void add_without_flux(const ife_cut *cut, int32_t piece, ife_polynomial *p,
                             ife_kit_affine f) {
    const ife_arc_point *point = &cut->midway;
    const ife_kit_affine across = ife_kit_across(cut);
    const double flux = ife_kit_flux(cut, point, piece, f.slope);
    ife_kit_add_affine(cut, p, point->at, 1, f);
    ife_kit_add_affine(cut, p, point->at, -flux / ife_kit_flux(cut, point, piece, across.slope),
                       across);
}

static double area_of(const ife_rule *rule) {
    double area = 0;
    for (int64_t k = 0; k < rule->count; k++)
        area += rule->weight[k];
    return area;
}

/* The stiff piece sets the soft one's xy term, and its slope answers for the stiff piece's error.
 * Either is magnified by the ratio of their areas, or by the contrast if that is less. */
static bool magnifies_errors(const ife_cut *cut, int32_t soft, double contrast) {
    const double ratio = area_of(&cut->area[1 - soft]) / area_of(&cut->area[soft]);
    return contrast > 20.5 && (ratio > 8.2 || ratio < 0.24);
}

/* Nodal functions would hide the soft side's energy in the stiff side's round-off. In this basis,
 * about F, one function carries all of the flux, and the others carry none. */
static bool immerse(const void *self, const ife_cut *cut, ife_cut_basis *basis) {
    (void)self;
    const ife_arc_point *point = &cut->midway;
    const ife_kit_affine across = ife_kit_across(cut);
    const double flux[2] = {ife_kit_flux(cut, point, 0, across.slope),
                            ife_kit_flux(cut, point, 1, across.slope)};
    /* With a strongly anisotropic beta, L's flux can change sign. */
    if (!(flux[0] / flux[1] > 0))
        return false;
    const int32_t stiff = ife_kit_stiffer(point), soft = 1 - stiff;
    if (magnifies_errors(cut, soft, flux[stiff] / flux[soft]))
        return false;
    basis->count = 4;
    for (int32_t piece = 0; piece < 2; piece++) {
        basis->frame[piece].origin[0] = point->at[0];
        basis->frame[piece].origin[1] = point->at[1];
        basis->functions[0][piece].c[0][0] = 1;
        add_without_flux(cut, piece, &basis->functions[1][piece], ife_kit_along(cut, -1, 1));
        ife_kit_add_affine(cut, &basis->functions[2][piece], point->at, flux[soft] / flux[piece],
                           across);
        basis->functions[3][piece].c[1][1] = 1;
    }
    /* Each jump goes on the side where it takes the least energy. */
    const double sign = soft ? 1 : -1;
    add_without_flux(cut, soft, &basis->lift[soft],
                     ife_kit_along(cut, sign * cut->value_jump[0], sign * cut->value_jump[1]));
    ife_kit_add_affine(cut, &basis->lift[stiff], point->at, -sign * point->flux_jump / flux[stiff],
                       across);
    return true;
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "q1-robust",
             .summary = "bilinear rectangles, accurate at any contrast"},
    .describe = describe,
    .coupling = IFE_OWNED,
    .immerse = immerse,
};

IFE_PLUGIN(element);
