/* An element plugin to copy: rotated Q1, with edge means on the left and right and midpoint values
 * below and above.
 *   cc -shared -fPIC -O2 $(pkg-config --cflags ife) mixed-q1.c -o mixed-q1.so
 *   ife plugins verify ./mixed-q1.so
 *   ife study problem.ini --plugin ./mixed-q1.so --element mixed-q1,rq1 */
#include <ife/kit.h>

/* Cell coordinates (s, t) run over [0, 1]^2. Each call adds one polynomial, which starts as
 * s^i t^j, and one unknown; the library works out the shape functions. An unknown whose middle is
 * on a vertex or an edge is shared with the neighbours there, so opposite edges must match. */
static void describe(const void *self, ife_reference *reference) {
    (void)self;
    reference->shape = IFE_RECTANGLE;
    reference->degree = 1; /* the highest degree of which it has every polynomial */

    /*                           i  j  s    t */
    ife_kit_add_point(reference, 0, 0, 0.5, 0);
    ife_kit_add_point(reference, 1, 0, 0.5, 1);
    /*                          i  j  from  to */
    ife_kit_add_mean(reference, 0, 1, 0, 0, 0, 1);
    ife_polynomial *quadratic = ife_kit_add_mean(reference, 2, 0, 1, 0, 1, 1);
    quadratic->c[0][2] = -1; /* s^2 - t^2 */
}

static const ife_element element = {
    .head = {IFE_ELEMENT_HEAD, .name = "mixed-q1", .summary = "rotated Q1, with mixed unknowns"},
    .describe = describe,
    /* Cut cells share their unknowns too, under the paper's partially penalised schemes. */
    .coupling = IFE_SHARED,
    /* The paper's Sherman-Morrison construction. For triangles, use ife_kit_immerse_parallel. */
    .immerse = ife_kit_immerse_midway,
};

IFE_PLUGIN(element);
