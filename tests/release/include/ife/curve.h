/* Curve plugins. A curve bounds a region; `level` alone is enough to describe it.
 * Every slot is called from several threads at once, and must not change `self`. */
#ifndef IFE_CURVE_H
#define IFE_CURVE_H

#include <ife/plugin.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ife_curve {
    ife_plugin head;

    /* Negative inside, positive outside and continuous; it need not be a distance. Required. */
    void (*level)(const void *self, int64_t n, const double *x, const double *y, double *phi);

    /* The gradient of `level`. Optional; a solve takes its normals from the fitted arcs. */
    void (*gradient)(const void *self, int64_t n, const double *x, const double *y, double *dx,
                     double *dy);

    /* A box that holds the whole region, or false when it has none. Optional. It confines the
     * search, and a bounded region is repeated along periodic directions. */
    bool (*bounds)(const void *self, ife_box *box);

    /* Bounds on level, d/dx and d/dy over a box, or false when none are known. Optional. With
     * them the search for the curve skips empty space, and finds features between its samples. */
    bool (*enclose)(const void *self, const ife_box *box, ife_interval range[3]);

    /* The outline, as segments that are smooth inside and meet end to end, in any order and
     * direction. They must cover the curve inside the domain, and all of it if it has bounds.
     * Optional, as a pair. With them nothing is searched for, and corners are exact. */
    int64_t (*segment_count)(const void *self);
    /* Points of one segment at n parameters t in [0, 1]. Returns true if it is straight. */
    bool (*segment)(const void *self, int64_t index, int64_t n, const double *t, double *x,
                    double *y);
} ife_curve;

#ifdef __cplusplus
}
#endif
#endif
