/* libFuzzer harness for point files, from bytes to an indexed outline; ./fuzz runs it. */
#include "outline/outline.h"
#include "outline/point_file.h"
#include "outline/ring.h"
#include "outline/self_contact.h"
#include "quiet_host.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static void require(bool holds) {
    if (!holds)
        abort();
}

static ife_status polygon_try(ife_host *host, const point *points, int64_t count) {
    const ife_argument arguments[2] = {{.given = true, .count = 2 * count, .numbers = &points->x}};
    outline o;
    ife_status status = outline_read(host, arguments, count % 2, &o);
    if (status == IFE_OK)
        status = crossing_refuse(host, o.key, o.points, o.count, o.subject, "");
    if (status != IFE_OK)
        return status;
    ring r = {.points = o.points, .count = o.count, .degree = 1};
    require(o.count >= 3 && ring_index(host, &r) == IFE_OK);
    for (int64_t i = 0; i < o.count; i++) {
        double phi = NAN;
        ring_level(&r, 1, &o.points[i].x, &o.points[i].y, &phi);
        require(phi == 0);
    }
    return IFE_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
    quiet_host quiet = QUIET_HOST;
    point *points = NULL;
    int64_t count = 0;
    ife_status status =
        point_file_parse(&quiet.host, "fuzz", (const char *)bytes, size, &points, &count);
    for (int64_t i = 0; status == IFE_OK && i < count; i++)
        require(isfinite(points[i].x) && isfinite(points[i].y));
    if (status == IFE_OK)
        status = polygon_try(&quiet.host, points, count);
    require(status == IFE_OK ||
            (status == IFE_BAD_INPUT && quiet.message[0] && !strchr(quiet.message, '\n')));
    arena_free(&quiet.pool);
    return 0;
}
