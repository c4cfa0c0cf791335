#include "fuzz_curves.h"

#include "base/status.h"
#include "drawing/dxf_figure.h"
#include "outline/loop_division.h"
#include "outline/outline.h"
#include "quiet_host.h"

#include <string.h>

static void require(bool holds) {
    if (!holds)
        abort();
}

static bool verdict(quiet_host *quiet, ife_status status) {
    require(status == IFE_OK ||
            (status == IFE_BAD_INPUT && quiet->message[0] && !strchr(quiet->message, '\n')));
    arena_free(&quiet->pool);
    return status == IFE_OK;
}

static ife_status polygon_try(ife_host *host, const point_list *list) {
    const ife_argument arguments[3] = {
        {.given = true, .count = 2 * list->count, .numbers = &list->points->x}};
    outline o;
    TRY(outline_read(host, arguments, list->count % 2, &o));
    TRY(outline_contact_refuse(host, &o, &o.loops, ""));
    figure f = {.loops = o.loops};
    require(loops_edge_count(&f.loops) >= 3 * f.loops.count && figure_index(host, &f) == IFE_OK);
    for (int64_t i = 0; i < f.loops.starts[f.loops.count]; i++) {
        double phi = NAN;
        figure_level(&f, 1, &f.loops.vertices[i].x, &f.loops.vertices[i].y, &phi);
        require(phi == 0);
    }
    return IFE_OK;
}

static void division_try(const point_list *list, loops_choice choice) {
    bool *begins = NEW(bool, list->count);
    require(begins != NULL);
    require(loops_divide(list, choice, begins) < list->count && begins[0]);
    free(begins);
}

bool fuzz_points(const char *bytes, size_t size) {
    quiet_host quiet = QUIET_HOST;
    const bool several = size % 2;
    point_list list;
    ife_status status = point_file_parse(&quiet.host, "fuzz", bytes, size, several, &list);
    for (int64_t i = 0; status == IFE_OK && i < list.count; i++)
        require(isfinite(list.points[i].x) && isfinite(list.points[i].y));
    if (status == IFE_OK) {
        division_try(&list, several ? LOOPS_SEVERAL : LOOPS_UNSTATED);
        status = polygon_try(&quiet.host, &list);
    }
    free(list.points);
    free(list.sources);
    return verdict(&quiet, status);
}

/* Segments meet exactly, lie within the bounds, and level vanishes on them. */
static void figure_check(const curved_figure *f) {
    ife_box box;
    figure_bounds(f, &box);
    const double noise = 1e-12 * (box_size(&box) + magnitude((point){box.x.low, box.y.low}));
    for (int64_t k = 0; k < f->loop_count; k++)
        for (int64_t i = f->starts[k]; i < f->starts[k + 1]; i++) {
            const double t[3] = {0, 0.37, 1};
            double x[3], y[3], phi = NAN;
            curved_figure_segment(f, i, 3, t, x, y);
            const point next =
                f->segments[i + 1 < f->starts[k + 1] ? i + 1 : f->starts[k]].points[0];
            require(x[2] == next.x && y[2] == next.y);
            const ife_box around = box_about((point){x[1], y[1]}, noise, noise);
            figure_level(f, 1, &x[1], &y[1], &phi);
            require(boxes_meet(&box, &around) && fabs(phi) <= noise);
        }
}

bool fuzz_dxf(const char *bytes, size_t size) {
    quiet_host quiet = QUIET_HOST;
    char *text = calloc(size + 1, 1);
    require(text != NULL);
    memcpy(text, bytes, size);
    const dxf_options options = {size % 4 == 1 ? "0, a, \u0416" : NULL, 1, size % 4 == 3 ? 0.1 : 0};
    curved_figure f;
    const ife_status status = dxf_figure_read(&(dxf_source){&quiet.host, "fuzz"},
                                              (span){text, text + size}, &options, &f);
    free(text);
    if (status == IFE_OK)
        figure_check(&f);
    return verdict(&quiet, status);
}

#ifdef FUZZ_TARGET
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    FUZZ_TARGET((const char *)bytes, size);
    return 0;
}
#endif
