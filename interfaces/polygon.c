/* A polygon. The instance is a ring. */
#include "base/status.h"
#include "outline/outline.h"
#include "outline/ring.h"
#include "outline/self_contact.h"

static ife_status polygon_create(ife_host *host, const ife_argument *arguments, void **self) {
    outline o;
    TRY(outline_read(host, arguments, false, &o));
    TRY(crossing_refuse(host, o.key, o.points, o.count, o.subject,
                        "list the points in order along one loop, and give each further loop or "
                        "hole a region of its own"));
    ring *r = host->allocate(host, 1, sizeof *r);
    if (!r)
        return IFE_NO_MEMORY;
    *r = (ring){.points = o.points, .count = o.count, .degree = 1};
    *self = r;
    return ring_index(host, r);
}

static int64_t polygon_segment_count(const void *self) {
    const ring *r = self;
    return r->count;
}

static bool polygon_segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                            double *y) {
    const ring *r = self;
    return straight_segment(r->points[index], r->points[index + 1], n, t, x, y);
}

static const ife_curve polygon = {
    .head = {IFE_CURVE_HEAD, .name = "polygon", .summary = "straight edges through points",
             .parameters = outline_parameters, .create = polygon_create},
    .level = ring_level,
    .bounds = ring_bounds,
    .segment_count = polygon_segment_count,
    .segment = polygon_segment,
};
IFE_PLUGIN(polygon);
