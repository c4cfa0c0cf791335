/* The sign of level very near the outline, where refinement asks for it. */
#include "support.h"

#include <float.h>

CURVE_SUITE(signs);

/* Steps off each segment at 2^-k of the way from either end. The step is `ulps` times the
 * round-off in the point's coordinates and in `scale`. */
static void expect_sides_near_ends(const specimen *s, double ulps, double scale) {
    int wrong = 0, tried = 0;
    for (int64_t index = 0, count = specimen_segments(s); index < count; index++)
        for (int k = 0; k < 2 * 44; k++) {
            const double reach = ldexp(0.4 + 0.1 * uniform(), -(k / 2));
            const double middle = k % 2 ? 1 - reach : reach;
            const double t[3] = {middle - reach / 2, middle, middle + reach / 2};
            double x[3], y[3];
            s->curve->segment(s->self, index, 3, t, x, y);
            const double step = ulps * DBL_EPSILON * (fabs(x[1]) + fabs(y[1]) + scale);
            const double length = hypot(x[2] - x[0], y[2] - y[0]);
            if (length < 32 * step) /* the next segment is as near */
                continue;
            const double nx = step * (y[2] - y[0]) / length, ny = step * (x[0] - x[2]) / length;
            tried++;
            wrong += (specimen_level(s, x[1] + nx, y[1] + ny) < 0) ==
                     (specimen_level(s, x[1] - nx, y[1] - ny) < 0);
        }
    cr_expect(wrong == 0 && tried > 20, "%s: %d of %d points have one sign on both sides",
              s->curve->head.name, wrong, tried);
}

Test(signs, hold_to_round_off_for_a_small_shape_in_a_huge_domain) {
    static const char *const shapes[] = {
        "circle\ncenter = c, c\nradius = L",
        "ellipse\ncenter = c, c\nradii = L, L/7\nangle = 1",
        "rectangle\nx = c - L, c + L/3\ny = c, c + L",
        "polar\ncenter = c, c\nradius = L*(0.5 + 0.2*abs(sin(2*theta - 1)))",
        "polygon\npoints = c, c, c + L, c - L/7, c + L/3, c + L/3, c + L/9, c + L",
        "spline\npoints = c, c, c + L, c - L/7, c + L/2, c + L/2, c + L/9, c + L"};
    static const double places[][2] = {{1, 0}, {1e-9, 0}, {1e-6, 0.3}, {1, 7e5}};
    for (size_t k = 0; k < COUNT(shapes); k++)
        for (size_t p = 0; p < COUNT(places); p++) {
            char domain[256];
            text_format(domain, sizeof domain,
                        "x = -1e6, 1e6\ny = -1e6, 1e6\n[parameters]\nL = %g\nc = %g", places[p][0],
                        places[p][1]);
            const specimen *s = specimen_in(domain, "curve = %s", shapes[k]);
            expect_sides_near_ends(s, 4, places[p][0]);
            cr_expect(specimen_level(s, 1e6, -1e6) > 0 && specimen_level(s, -1e6, 0) > 0);
        }
}

/* Coordinates are finer there than the round-off in an edge's length. */
Test(signs, hold_at_a_corner_on_the_origin_however_long_its_edges) {
    static const char *const curves[] = {"polygon", "spline"};
    for (size_t k = 0; k < COUNT(curves); k++) {
        const specimen *s =
            SPECIMEN("curve = %s\npoints = 0, 0, 7e5, 1e5, 9e5, 8e5, 3e5, 7e5", curves[k]);
        expect_sides_near_ends(s, 8, 0);
    }
}

Test(signs, hold_for_every_kind_of_entity_in_a_drawing) {
    static const double scales[] = {1e-11, 1, 1e4};
    for (size_t k = 0; k < COUNT(scales); k++) {
        const char *path = path_under("IFE_SOURCE_ROOT", "tests/interfaces/seeds/dxf/all.dxf");
        expect_sides_near_ends(specimen_in("x = -1e6, 1e6\ny = -1e6, 1e6",
                                           "curve = dxf\nfile = %s\nscale = %g", path, scales[k]),
                               4, scales[k]);
    }
}

Test(signs, hold_along_the_contours_of_a_picture) {
    expect_sides_near_ends(
        specimen_in("x = 7e5, 7e5 + 3\ny = -1, 1", "curve = image\nfile = %s",
                    path_under("IFE_SOURCE_ROOT", "interfaces/image-example.png")),
        4, 3);
}

/* Its one segment spans the domain, and has the round-off of that. */
Test(signs, hold_along_a_line) {
    expect_sides_near_ends(
        specimen_in("x = -1e6, 1e6\ny = -1e6, 1e6", "curve = line\npoint = 0, 0\nnormal = 3, 7"), 4,
        1e6);
}
