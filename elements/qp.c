/* q2 to q6, compiled once for each DEGREE. Each piece of a cut cell has a polynomial of its
 * own, so there is no `immerse`. */
#include "lagrange.h"

#define TEXT(number) #number
#define NUMERAL(number) TEXT(number)

static void describe(const void *self, ife_reference *reference) {
    (void)self;
    lagrange_describe(DEGREE, reference);
    /* With the mixed terms of the next degree, a piece is about as accurate as an uncut cell. For
     * q2 it already is without them. */
    for (int32_t i = 1; i <= DEGREE && DEGREE > 2; i++)
        reference->piece_terms[i][DEGREE + 1 - i] = true;
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "q" NUMERAL(DEGREE),
             .summary = "rectangles of degree " NUMERAL(DEGREE) ", accurate at any contrast"},
    .describe = describe,
    .coupling = IFE_OWNED,
};

IFE_PLUGIN(element);
