/* libFuzzer harness for point files, from bytes to an indexed outline; ./fuzz runs it. */
#include "base/status.h"
#include "outline/figure.h"
#include "outline/loop_division.h"
#include "outline/outline.h"
#include "quiet_host.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void require(bool holds) {
    if (!holds)
        abort();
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

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    quiet_host quiet = QUIET_HOST;
    const bool several = size % 2;
    point_list list;
    ife_status status =
        point_file_parse(&quiet.host, "fuzz", (const char *)bytes, size, several, &list);
    for (int64_t i = 0; status == IFE_OK && i < list.count; i++)
        require(isfinite(list.points[i].x) && isfinite(list.points[i].y));
    if (status == IFE_OK) {
        division_try(&list, several ? LOOPS_SEVERAL : LOOPS_UNSTATED);
        status = polygon_try(&quiet.host, &list);
    }
    require(status == IFE_OK ||
            (status == IFE_BAD_INPUT && quiet.message[0] && !strchr(quiet.message, '\n')));
    free(list.points);
    free(list.sources);
    arena_free(&quiet.pool);
    return 0;
}
