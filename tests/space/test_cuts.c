/* What an element is told about a cut cell. */
#include "support.h"

#include "inspection.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

CORE_SUITE(cuts);

#define REGION(curve)                                                                              \
    SQUARE "[background]\nbeta = 1\n[region a]\nbeta = 5\ncurve = " curve "\n" LEFT_TO_RIGHT

static inspection inspect(const char *source, const char *cells) {
    char path[4096];
    ife_error error;
    snprintf(path, sizeof path, "%s/tests/space/inspector.so", getenv("IFE_BUILD_ROOT"));
    cr_assert_eq(ife_context_load(support_context(), path, &error), IFE_OK, "%s", error.message);
    SOLVE(source, "element=inspector cells=%s", cells);
    void *plugin = dlopen(path, RTLD_NOW);
    cr_assert(plugin);
    const inspection seen = *(const inspection *)dlsym(plugin, "inspected");
    dlclose(plugin);
    EXPECT_ABOVE((double)seen.cuts, 8);
    return seen;
}

/* On a circle the two points are one, and on square cells the two metrics are. */
Test(cuts, the_two_flux_points_lie_where_the_paper_puts_them) {
    const inspection seen = inspect(REGION("ellipse\nradii = 0.8, 0.45\nangle = 0.5"), "19x7");
    EXPECT_BELOW(seen.midway_miss, 1e-10);
    EXPECT_BELOW(seen.parallel_miss, 1e-10);
}

/* The circle reaches just past the grid lines at +-0.6, between two nodes. */
Test(cuts, an_arc_that_cuts_one_edge_twice_is_not_offered) {
    const inspection seen = inspect(REGION("circle\nradius = 0.602"), "15");
    EXPECT_NEAR((double)seen.chords_on_an_edge, 0, 0);
}
