/* The tensor-product Lagrange element of any degree up to 6. */
#ifndef ELEMENTS_LAGRANGE_H
#define ELEMENTS_LAGRANGE_H

#include <ife/kit.h>

/* On Gauss-Lobatto nodes, which keep Dirichlet data accurate and the matrices well conditioned. */
static inline void lagrange_describe(int32_t degree, ife_reference *reference) {
    static const double nodes[6][7] = {
        {0, 1},
        {0, 0.5, 1},
        {0, 0.27639320225002103036, 0.72360679774997896964, 1},
        {0, 0.17267316464601142810, 0.5, 0.82732683535398857190, 1},
        {0, 0.11747233803526765357, 0.35738424175967745184, 0.64261575824032254816,
         0.88252766196473234643, 1},
        {0, 0.08488805186071653506, 0.26557560326464289310, 0.5, 0.73442439673535710690,
         0.91511194813928346494, 1},
    };
    reference->shape = IFE_RECTANGLE;
    reference->degree = degree;
    for (int32_t j = 0; j <= degree; j++)
        for (int32_t i = 0; i <= degree; i++)
            ife_kit_add_point(reference, i, j, nodes[degree - 1][i], nodes[degree - 1][j]);
}

#endif
