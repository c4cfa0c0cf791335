/* Pieces that own their polynomials hold them all, however thin and however they lie. */
#include "support.h"

CORE_SUITE(pieces);

/* With d the distance from a line, the layer is 0 < d < w. It has resistance 1, so u rises by the
 * flux across it; that flux is 1, and u also varies along the layer. */
#define DISTANCE "(c*x + s*y - 0.1)"
#define ALONG " + 2*(c*y - s*x)\n"
static const char layer[] =
    "[parameters]\nw = 1\nangle = 0\nc = cos(angle)\ns = sin(angle)\n" SQUARE
    "[background]\nbeta = 1\nexact = 1 - w + " DISTANCE ALONG
    "[region layer]\ncurve = line\npoint = (0.1 + w)*c, (0.1 + w)*s\nnormal = c, s\nbeta = w\n"
    "exact = " DISTANCE "/w" ALONG
    "[region below]\ncurve = line\npoint = 0.1*c, 0.1*s\nnormal = c, s\nbeta = 1\n"
    "exact = " DISTANCE ALONG EXACT_SIDES;

Test(pieces, an_oblique_layer_far_thinner_than_a_cell_has_its_resistance) {
    for (int32_t e = 0; e < ALL_ELEMENTS; e++)
        for (int32_t power = 4; power <= 8; power += 2) {
            SOLVE(layer, "element=%s cells=5 w=1e-%d angle=%g", elements[e], power, 0.6 + 0.75 * e);
            EXPECT_BELOW(got(IFE_ERROR_L2), 1e-7);
            EXPECT_BELOW(got(IFE_ERROR_MAX), 1e-6);
        }
}

Test(pieces, the_default_element_is_bilinear_on_each_side_of_a_contact) {
    SOLVE(SQUARE "[background]\nbeta = 1\nexact = (x - 0.1)*y + 0.5*y\n"
                 "[region a]\ncurve = line\npoint = 0.1, 0\nnormal = 1, 0\nbeta = 4\n"
                 "exact = (x - 0.1)*y/4\ncontact_resistance = 0.5\n" EXACT_SIDES,
          "element=q1-robust cells=4");
    EXPECT_BELOW(got(IFE_ERROR_L2) + got(IFE_ERROR_H1), 1e-10);
}

/* The line passes beside the nodes of a diagonal, and cuts a speck off a cell at each. */
Test(pieces, a_speck_at_a_corner_keeps_all_of_its_digits) {
    for (int32_t e = 0; e < ALL_ELEMENTS; e++)
        for (int32_t power = 9; power <= 11; power += 2) {
            SOLVE("patch", "element=%s angle=pi/4 px=0.2+1e-%d", elements[e], power);
            EXPECT_BELOW(got(IFE_ERROR_MAX), 1e-11);
        }
}
