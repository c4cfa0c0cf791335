/* The bilinear element, with one fault at a time. */
#include "faults.h"

#include <ife/kit.h>
#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

static element_fault fault(void) {
    const char *chosen = getenv("IFE_TEST_FAULT");
    return chosen ? (element_fault)*chosen : FAULT_NONE;
}

static void describe(const void *self, ife_reference *reference) {
    (void)self;
    reference->shape = IFE_RECTANGLE;
    reference->degree = fault() == FAULT_BOASTED_DEGREE ? 2 : 1;
    for (int32_t k = 0; k < 4; k++)
        ife_kit_add_point(reference, k % 2, k / 2, k % 2, k >= 2);
    if (fault() == FAULT_REPEATED_POLYNOMIAL)
        reference->polynomials[3] = reference->polynomials[2];
    if (fault() == FAULT_NO_CONSTANT)
        reference->polynomials[0].c[2][0] = 0.1;
    if (fault() == FAULT_READS_THREAD_COUNT)
        reference->polynomials[3].c[2][2] = 0.01 * (omp_get_max_threads() == 3);
}

static bool immerse(const void *self, const ife_cut *cut, ife_cut_basis *basis) {
    if (!ife_kit_immerse_midway(self, cut, basis))
        return false;
    ife_polynomial(*f)[2] = basis->functions;
    for (int32_t piece = 0; piece < 2; piece++) {
        const ife_polynomial first = f[0][piece];
        if (fault() == FAULT_SWAPPED_FUNCTIONS) {
            f[0][piece] = f[1][piece];
            f[1][piece] = first;
        }
        if (fault() == FAULT_SCALED_FUNCTION)
            ife_kit_add_multiple(&f[0][piece], 1e-3, &first);
        for (int32_t k = 0; k < 4 && fault() == FAULT_NO_KINK; k++)
            f[k][piece] = cut->standard[k];
    }
    f[0][0].c[0][0] += fault() == FAULT_GAP ? 1e-3 : fault() == FAULT_NOT_FINITE ? NAN : 0;
    if (fault() == FAULT_WRONG_LIFT)
        basis->lift[0] = basis->lift[1];
    if (fault() == FAULT_NO_LIFT)
        memset(basis->lift, 0, sizeof basis->lift);
    return true;
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "faulty-q1", .summary = "wrong on purpose"},
    .describe = describe,
    .coupling = IFE_SHARED,
    .immerse = immerse,
};

IFE_PLUGIN(element);
