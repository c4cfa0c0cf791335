/* The periodic cubic spline through each loop of points. The instance is a curved figure. */
#include "base/status.h"
#include "outline/cubic_fit.h"
#include "outline/curved_figure.h"
#include "outline/outline.h"

enum { MOST_CHORDS = 1 << 26 };

/* Of a loop's size: how far the curve may stray from the chords that are searched for crossings,
 * and so the width of the narrowest overlap that is sure to be refused. */
static const double FLATNESS = 1e-5;

static ife_status loops_fit(ife_host *host, const loop_list *loops, curved_figure *f) {
    const size_t count = (size_t)loops_edge_count(loops);
    bezier *segments = host->allocate(host, count, sizeof *segments);
    point *controls = host->allocate(host, 3 * count + (size_t)loops->count, sizeof *controls);
    int64_t *starts = host->allocate(host, (size_t)loops->count + 1, sizeof *starts);
    if (!segments || !controls || !starts)
        return IFE_NO_MEMORY;
    for (int64_t k = 0; k < loops->count; k++) {
        const int64_t spans = loop_end(loops, k) - loops->starts[k];
        TRY(cubic_fit(loops->vertices + loops->starts[k], spans, (cubic_ends){.periodic = true},
                      controls));
        for (int64_t i = 0; i < spans; i++)
            segments[starts[k] + i] = (bezier){.points = controls + 3 * i, .degree = 3};
        starts[k + 1] = starts[k] + spans;
        controls += 3 * spans + 1;
    }
    *f = (curved_figure){.segments = segments, .starts = starts, .loop_count = loops->count};
    return IFE_OK;
}

static ife_status spline_create(ife_host *host, const ife_argument *arguments, void **self) {
    outline o;
    TRY(outline_read(host, arguments, true, &o));
    curved_figure *f = host->allocate(host, 1, sizeof *f);
    if (!f)
        return IFE_NO_MEMORY;
    *self = f;
    TRY(loops_fit(host, &o.loops, f));
    const ife_status status = curved_figure_index(host, FLATNESS, MOST_CHORDS, f);
    if (status == IFE_BAD_INPUT)
        return host->refuse(host, o.key, "%s is too rough for a spline; use `polygon`", o.subject);
    TRY(status);
    return outline_contact_refuse(host, &o, &f->chords.loops,
                                  ". If that is so, the spline overshoots: add points there, or "
                                  "use `polygon`, which keeps corners");
}

static const ife_curve vtable = {
    .head = {IFE_CURVE_HEAD, .name = "spline", .summary = "a smooth closed curve through points",
             .parameters = outline_parameters, .create = spline_create},
    .level = figure_level,
    .bounds = figure_bounds,
    .segment_count = curved_figure_segment_count,
    .segment = curved_figure_segment,
};
IFE_PLUGIN(vtable);
