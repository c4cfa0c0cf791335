#include "support.h"

CURVE_SUITE(shapes);

Test(shapes, areas_and_sides_hold_at_any_scale_and_place) {
    static const struct {
        const char *keys;
        double area;
    } shapes[] = {
        {"curve = circle\ncenter = c, c\nradius = L/2", M_PI / 4},
        {"curve = ellipse\ncenter = c, c\nradii = L/2, L/5\nangle = 1", M_PI / 10},
        {"curve = rectangle\nx = c - L/2, c + L/4\ny = c, c + L/2", 0.375},
        {"curve = polar\ncenter = c, c\nradius = L*(0.5 + 0.2*sin(6*theta))", 0.27 * M_PI},
        {"curve = polar\ncenter = c, c\nradius = L/2/max(abs(cos(theta - 1)), abs(sin(theta - 1)))",
         1},
        {"curve = polygon\npoints = c, c, c + L, c, c + L/4, c + L/4, c, c + L", 0.25},
        /* Through a square of side 1, with handles 1/4 along each axis. */
        {"curve = spline\npoints = c, c, c + L, c, c + L, c + L, c, c + L", 1.525}};
    static const double places[][2] = {{1, 0}, {1e-9, 0}, {1e6, 0}, {1, 1e4}};
    for (size_t k = 0; k < COUNT(shapes); k++)
        for (size_t p = 0; p < COUNT(places); p++) {
            const double size = places[p][0], at = places[p][1];
            char domain[256];
            text_format(domain, sizeof domain,
                        "x = c - L, c + L\ny = c - L, c + L\n[parameters]\nL = %g\nc = %g", size,
                        at);
            const specimen *s = specimen_in(domain, "%s", shapes[k].keys);
            EXPECT_NEAR(specimen_area(s) / (size * size), shapes[k].area, 1e-9);
            expect_sides(s, 4e-15 * (size + at));
            cr_expect_lt(specimen_level(s, at + size / 8, at + size / 8), 0);
        }
}

Test(shapes, an_ellipse_turns_anticlockwise) {
    const specimen *s = SPECIMEN("curve = ellipse\nradii = 0.9, 0.1\nangle = pi/4");
    cr_expect(specimen_level(s, 0.6, 0.6) < 0 && specimen_level(s, 0.6, -0.6) > 0);
}

Test(shapes, a_line_spans_the_domain) {
    for (int k = 0; k < 12; k++) {
        const double angle = k * M_PI / 6 + k % 3 * uniform(), far = k % 2 ? 1e6 : 0;
        const specimen *s = SPECIMEN("curve = line\npoint = %.17g, %.17g\nnormal = %.17g, %.17g",
                                     0.1 - far * sin(angle), 0.2 + far * cos(angle),
                                     1e-9 * cos(angle), 1e-9 * sin(angle));
        EXPECT_NEAR(specimen_level(s, 0.1 + cos(angle), 0.2 + sin(angle)), 1, 1e-9);
        expect_sides(s, 2e-15);
        expect_conforming(s);
    }
    cr_expect_eq(specimen_segments(SPECIMEN("curve = line\npoint = 3, 0\nnormal = 1, 0")), 0);
    cr_expect_eq(specimen_segments(SPECIMEN("curve = line\npoint = 3, 3\nnormal = 1, 1")), 0);
}

Test(shapes, a_line_along_an_axis_is_exact) {
    const specimen *s = SPECIMEN("curve = line\npoint = 0.3, 77\nnormal = -3, 0");
    const double t[3] = {0, 0.37, 1};
    double x[3], y[3];
    cr_assert_eq(specimen_segments(s), 1);
    cr_expect(s->curve->segment(s->self, 0, 3, t, x, y));
    cr_expect(x[0] == 0.3 && x[1] == 0.3 && x[2] == 0.3 && y[0] < -1 && y[2] > 1);
    cr_expect(specimen_level(s, 0.3, 0.1) == 0 && specimen_level(s, nextafter(0.3, 1), 0.1) < 0);
}

Test(shapes, polar_curves_with_corners_conform) {
    expect_conforming(SPECIMEN("curve = polar\nradius = 0.4 + 0.3*abs(sin(2.5*theta))"));
    expect_conforming(SPECIMEN("curve = polar\nradius = 0.4 + 0.03*theta^2"));
    expect_conforming(SPECIMEN("curve = polar\nradius = 0.5"));
}

Test(shapes, nonsense_is_refused_at_its_line) {
    static const char *const cases[][2] = {
        {"circle\nradius = 0", "problem.ini:3"},
        {"ellipse\nradii = 1, -1", "positive"},
        {"line\npoint = 0, 0\nnormal = 0, 0", "zero"},
        {"rectangle\nx = 0, 1\ny = 1, 1", "problem.ini:4"},
        {"polar\nradius = sin(theta)", "positive"},
        {"polar\nradius = 1/(1 + cos(theta))", "finite"},
        {"polar\nradius = 0.5 + theta/10", "does not close"},
        {"polar\nradius = if(abs(theta) < 1, 0.3, 0.5)", "jumps from 0.5 to 0.3 at theta = -1"},
        {"polar\nradius = 0.5 + x/10", "theta alone"},
        {"polar\nradius = r", "theta alone"},
        {"polar\nradius = 0.5 + sin(1e6*theta)/10", "too quickly"},
        {"polygon", "either"},
        {"polygon\npoints = 0, 0, 1, 0, 1, 1\nfile = a", "not both"},
        {"polygon\npoints = 0, 0, 1, 0, 1", "pairs"},
        {"polygon\npoints = 0, 0, 1e200, 0, 0, 1e200", "size"},
        {"spline\npoints = 0, 0, 1, 1, 2, 2", "no area"},
        {"spline\npoints = 1, 1, 1, 1, 1, 1", "no area"},
        {"polygon\npoints = 0, 0, 1, 1, 1, 0, 0, 1", "(0.5, 0.5)"},
        {"polygon\npoints = 0, 0, 1, 1, 2, 2, 2, 0, 1, 1, 0, 2", "(1, 1)"},
        {"spline\npoints = 0, 0, 1, 1, 1, 0, 0, 1", "crosses itself"},
        /* Its polygon is simple. */
        {"spline\npoints = 0,0, 1,0, 1.1,0.1, 1.2,0, 2.2,0, 2.2,0.11, 0,0.11, 0,0.1, 0.9,0.01",
         "overshoots"},
        {"polygon\nfile = absent.dat", "absent.dat: cannot be read"},
        {"image\nfile = .", "not a regular file"}};
    for (size_t k = 0; k < COUNT(cases); k++)
        expect_refusal(SPECIMEN("curve = %s", cases[k][0]), cases[k][1]);
}

static void star_write(int count, double roughness) {
    FILE *file = fopen("star.dat", "we");
    cr_assert(file);
    for (int k = 0; k < count; k++) {
        const double r = 0.9 - roughness * uniform(), angle = 2 * M_PI * k / count;
        fprintf(file, "%.17g %.17g\n", r * cos(angle), r * sin(angle));
    }
    fclose(file);
}

Test(shapes, rough_and_large_outlines_agree_with_their_segments) {
    star_write(300, 0.7);
    expect_conforming(SPECIMEN("curve = polygon\nfile = star.dat"));
    star_write(60, 0.1);
    const specimen *s = SPECIMEN("curve = spline\nfile = star.dat");
    expect_conforming(s);
    expect_sides(s, 4e-15);
    star_write(20000, 1e-4);
    expect_sides(SPECIMEN("curve = polygon\nfile = star.dat"), 1e-15);
    expect_sides(SPECIMEN("curve = spline\nfile = star.dat"), 4e-15);
}

Test(shapes, a_spline_tends_to_the_circle_at_fourth_order) {
    double errors[2];
    for (int k = 0; k < 2; k++) {
        star_write(16 << k, 0);
        errors[k] = specimen_area(SPECIMEN("curve = spline\nfile = star.dat")) - 0.81 * M_PI;
    }
    EXPECT_NEAR(log2(errors[0] / errors[1]), 4, 0.1);
}

Test(shapes, a_ray_through_vertices_keeps_its_parity) {
    const specimen *s =
        SPECIMEN("curve = polygon\npoints = 0,0, 2,1, 4,0, 6,1, 8,1, 8,2, 4,2, 0,1");
    cr_expect(specimen_level(s, -1, 1) > 0 && specimen_level(s, 1, 1) < 0);
    cr_expect(specimen_level(s, 4, 1) < 0 && specimen_level(s, 2, 0) > 0);
    cr_expect(specimen_level(s, 1, 2) > 0 && specimen_level(s, 7, 1) == 0);
}
