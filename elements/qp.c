/* q2, q3 and q4, compiled once for each DEGREE. Each piece of a cut cell has a polynomial of its
 * own, so there is no `immerse`. */
#include "lagrange.h"

#define TEXT(number) #number
#define NUMERAL(number) TEXT(number)

static void describe(const void *self, ife_reference *reference) {
    (void)self;
    lagrange_describe(DEGREE, reference);
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "q" NUMERAL(DEGREE),
             .summary = "rectangles of degree " NUMERAL(DEGREE) ", accurate at any contrast"},
    .describe = describe,
    .coupling = IFE_OWNED,
    /* Polynomials of total degree DEGREE alone are several times less accurate than the
     * tensor-product ones around them. */
    .piece_degree = DEGREE + 1,
};

IFE_PLUGIN(element);
