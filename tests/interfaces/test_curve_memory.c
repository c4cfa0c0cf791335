/* Each allocation in the curves that read outlines fails in turn. */
#include "failing_allocator.h"
#include "quiet_host.h"

#include <criterion/criterion.h>
#include <glob.h>
#include <ife/curve.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

extern const ife_plugin *const dxf_entry, *const polygon_entry, *const spline_entry;

TestSuite(curve_memory, .timeout = 600);

enum { MOST_BLOCKS = 256 };

static void *blocks[MOST_BLOCKS];
static int block_count;

/* An arena would serve most requests without allocating. */
static void *block_allocate(ife_host *host, size_t count, size_t size) {
    (void)host;
    cr_assert_lt(block_count, MOST_BLOCKS);
    blocks[block_count] = calloc(count, size);
    return blocks[block_count++];
}

static void expect_every_failure_reported(const ife_plugin *plugin, const ife_argument *arguments) {
    for (int64_t allocation = 1;; allocation++) {
        quiet_host quiet = QUIET_HOST;
        quiet.host.allocate = block_allocate;
        void *self = NULL;
        allocator_fail_at(allocation);
        const ife_status status = plugin->create(&quiet.host, arguments, &self);
        const bool failed = allocator_has_failed();
        allocator_fail_at(0);
        while (block_count > 0)
            free(blocks[--block_count]);
        cr_assert_eq(status, failed ? IFE_NO_MEMORY : IFE_OK, "%s, allocation %d: %s", plugin->name,
                     (int)allocation, quiet.message);
        if (!failed) {
            cr_expect_gt(allocation, 10);
            return;
        }
    }
}

static ife_argument seed_file(const char *name) {
    static char path[PATH_MAX];
    text_format(path, sizeof path, "%s/tests/interfaces/seeds/%s", getenv("IFE_SOURCE_ROOT"), name);
    return (ife_argument){.given = true, .path = path};
}

Test(curve_memory, polygons_and_splines_report_every_failure) {
    const ife_argument from_file[3] = {{0}, seed_file("points/loops.txt")};
    const ife_argument from_list[3] = {{true, 6, .numbers = (const double[]){0, 0, 1, 0, 0, 1}}};
    expect_every_failure_reported(polygon_entry, from_file);
    expect_every_failure_reported(spline_entry, from_file);
    expect_every_failure_reported(spline_entry, from_list);
}

Test(curve_memory, drawings_report_every_failure) {
    const ife_argument arguments[4] = {
        seed_file("dxf/all.dxf"), {0}, {true, 1, .numbers = (const double[]){1}}};
    expect_every_failure_reported(dxf_entry, arguments);
}

/* GSL's allocations cannot be made to fail from here. They abort, or with its handler off may go
 * unreported, so no curve may import any of its functions. */
Test(curve_memory, no_curve_calls_gsl) {
    char pattern[PATH_MAX];
    text_format(pattern, sizeof pattern, "%s/interfaces/*.so", getenv("IFE_BUILD_ROOT"));
    glob_t found;
    cr_assert(glob(pattern, 0, NULL, &found) == 0 && found.gl_pathc >= 10);
    for (size_t k = 0; k < found.gl_pathc; k++) {
        FILE *file = fopen(found.gl_pathv[k], "rbe");
        cr_assert(file);
        char *symbol = NULL;
        size_t room = 0;
        while (getdelim(&symbol, &room, '\0', file) > 0)
            if (strncmp(symbol, "gsl_", 4) == 0)
                cr_expect_fail("%s has %s", found.gl_pathv[k], symbol);
        free(symbol);
        fclose(file);
    }
    globfree(&found);
}
