/* Polygons. The instance is a figure. */
#include "base/status.h"
#include "outline/figure.h"
#include "outline/outline.h"

static ife_status polygon_create(ife_host *host, const ife_argument *arguments, void **self) {
    outline o;
    TRY(outline_read(host, arguments, false, &o));
    TRY(outline_contact_refuse(host, &o, &o.loops, ""));
    figure *f = host->allocate(host, 1, sizeof *f);
    if (!f)
        return IFE_NO_MEMORY;
    f->loops = o.loops;
    *self = f;
    return figure_index(host, f);
}

static int64_t polygon_segment_count(const void *self) {
    const figure *f = self;
    return loops_edge_count(&f->loops);
}

/* Loop k has starts[k] - k segments before it, since each loop has one vertex more. */
static int64_t loop_of_segment(const loop_list *loops, int64_t index) {
    int64_t low = 0, high = loops->count;
    while (high - low > 1) {
        const int64_t middle = (low + high) / 2;
        if (loops->starts[middle] - middle <= index)
            low = middle;
        else
            high = middle;
    }
    return low;
}

static bool polygon_segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                            double *y) {
    const figure *f = self;
    const point *ends = f->loops.vertices + index + loop_of_segment(&f->loops, index);
    return straight_segment(ends[0], ends[1], n, t, x, y);
}

static const ife_curve polygon = {
    .head = {IFE_CURVE_HEAD, .name = "polygon", .summary = "straight edges through points",
             .parameters = outline_parameters, .create = polygon_create},
    .level = figure_level,
    .bounds = figure_bounds,
    .segment_count = polygon_segment_count,
    .segment = polygon_segment,
};
IFE_PLUGIN(polygon);
