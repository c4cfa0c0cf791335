#include "known_problems.h"

#include <stdio.h>

#define WRITE(text, ...) snprintf(text, sizeof text, __VA_ARGS__)
#define BACKGROUND "[background]\nbeta = 1\n"

double decades(double low, double high) {
    return pow(10, uniform(low, high));
}

/* K(sin a)/K(cos a), from K(k) = pi/(2 agm(1, k')). */
static double elliptic_ratio(double sine, double cosine) {
    double means[2][2] = {{1, sine}, {1, cosine}};
    for (int32_t step = 0; step < 40; step++) {
        double *m = means[step % 2];
        const double product = m[0] * m[1];
        m[0] = (m[0] + m[1]) / 2;
        m[1] = sqrt(product);
    }
    return means[0][0] / means[1][0];
}

/* Keller and Dykhne: sqrt(c), wherever the period starts. */
static void shifted_checkerboard(known_problem *p) {
    const double c = decades(-6, 6), x = uniform(0, 1), y = uniform(0, 1);
    WRITE(p->source,
          "[parameters]\nc = %.17g\na = %.17g\nb = %.17g\n" UNIT_SQUARE BACKGROUND
          "[region one]\ncurve = rectangle\nx = a, a+0.5\ny = b, b+0.5\nbeta = c\n"
          "[region two]\ncurve = rectangle\nx = a-0.5, a\ny = b-0.5, b\nbeta = c\n",
          c, x, y);
    p->periodic = true;
    p->quantity = IFE_TENSOR_XX;
    p->value = sqrt(c);
}

/* The same, turned by 45 degrees: a diamond whose corners touch the sides. */
static void turned_checkerboard(known_problem *p) {
    const double c = decades(-6, 6);
    WRITE(p->source,
          UNIT_SQUARE BACKGROUND
          "[region one]\ncurve = polygon\n"
          "points = 0.5, 0, 1, 0.5, 0.5, 1, 0, 0.5\nbeta = %.17g\n" LEFT_TO_RIGHT,
          c);
    p->value = sqrt(c);
}

static void eccentric_coax(known_problem *p) {
    const double radius = uniform(0.1, 0.6), d = 1 - radius - decades(-4, -0.6);
    const double angle = uniform(0, 2 * M_PI);
    WRITE(p->source,
          "[domain]\nx = -1.1, 1.1\ny = -1.1, 1.1\ncells = 8\n" BACKGROUND
          "[hole shield]\ncurve = circle\nradius = 1\noutside = yes\ndirichlet = 0\n"
          "[hole core]\ncurve = circle\ncenter = %.17g, %.17g\nradius = %.17g\ndirichlet = 1\n",
          d * cos(angle), d * sin(angle), radius);
    p->value = 2 * M_PI / acosh((radius * radius + 1 - d * d) / (2 * radius));
    p->doubt = 1e-11;
}

/* Cohn's formula. */
static void stripline(known_problem *p) {
    const double w = decades(-2, 0.2), x = uniform(-0.5, 0.5);
    WRITE(p->source,
          "[domain]\nx = -6, 6\ny = -0.5, 0.5\ncells = 8\n" BACKGROUND
          "[sheet strip]\npoints = %.17g, 0, %.17g, 0\ndirichlet = 1\n"
          "[boundary bottom]\ndirichlet = 0\n[boundary top]\ndirichlet = 0\n",
          x - w / 2, x + w / 2);
    p->aspect = 8;
    p->value = 4 * elliptic_ratio(tanh(M_PI * w / 2), 1 / cosh(M_PI * w / 2));
}

static void sheet_pile(known_problem *p) {
    const double s = uniform(0.05, 0.95);
    WRITE(p->source,
          "[parameters]\na = %.17g\n[domain]\nx = -10, 10\ny = -1, 0\ncells = 8\n" BACKGROUND
          "[sheet pile]\npoints = a, 0, a, %.17g\n"
          "[sheet upstream]\npoints = -10, 0, a, 0\ndirichlet = 1\n"
          "[sheet downstream]\npoints = a, 0, 10, 0\ndirichlet = 0\n",
          uniform(-0.5, 0.5), -s);
    p->aspect = 12;
    p->value = elliptic_ratio(cos(M_PI * s / 2), sin(M_PI * s / 2)) / 2;
    p->doubt = 1e-12;
}

/* The walls add about (depth/width)^2. */
static void buried_pipe(known_problem *p) {
    const double radius = decades(-2, -0.1);
    WRITE(p->source,
          "[domain]\nx = -1e5, 1e5\ny = -1e5, 0\ncells = 8\n" BACKGROUND
          "[hole pipe]\ncurve = circle\ncenter = %.17g, -1\nradius = %.17g\ndirichlet = 1\n"
          "[boundary]\ndirichlet = 0\n",
          uniform(-1000, 1000), radius);
    p->aspect = 2;
    p->value = 2 * M_PI / acosh(1 / radius);
    p->doubt = 3e-10;
}

/* The missing quarter is a hole, so its corner falls anywhere in a cell. */
static void l_shape(known_problem *p) {
    WRITE(p->source,
          "[domain]\nx = -1, %.17g\ny = -1, %.17g\ncells = 8\n" BACKGROUND "source = 1\n"
          "[hole rest]\ncurve = polygon\npoints = -2, -2, 0, -2, 0, 0, 1, 0, 1, 1, -2, 1\n"
          "outside = yes\ndirichlet = 0\n[boundary]\ndirichlet = 0\n",
          uniform(1.01, 1.3), uniform(1.01, 1.3));
    p->value = 0.21407580268;
    p->doubt = 1e-10;
}

/* Two circles f = 0 and g = 0 cross, and beta u = f g e^x. The flux out of the right side is minus
 * the integral of (f g e^x)_x, a quartic in y, which Gauss's three points take exactly. */
static void crossing_circles(known_problem *p) {
    const double a[2] = {uniform(-0.4, -0.1), uniform(-0.3, 0.3)};
    const double b[2] = {uniform(0.1, 0.4), uniform(-0.3, 0.3)};
    const double r = 0.55;
    char f[128], g[128], data[2][768];
    WRITE(f, "((x-ax)^2+(y-ay)^2-%g^2)", r);
    WRITE(g, "((x-bx)^2+(y-by)^2-%g^2)", r);
    WRITE(data[0], "%s*%s*exp(x)", f, g);
    WRITE(data[1],
          "source = -exp(x)*(%s*%s+4*%s*(1+x-bx)+4*%s*(1+x-ax)+8*((x-ax)*(x-bx)+(y-ay)*(y-by)))\n",
          f, g, f, g);
    const int written = WRITE(
        p->source,
        "[parameters]\nax = %.17g\nay = %.17g\nbx = %.17g\nby = %.17g\n" SQUARE BACKGROUND "%s"
        "[region a]\ncurve = circle\ncenter = ax, ay\nradius = %g\nbeta = %g\n%s"
        "[region b]\ncurve = circle\ncenter = bx, by\nradius = %g\nbeta = %g\n%s"
        "[boundary]\ndirichlet = %s\n",
        a[0], a[1], b[0], b[1], data[1], r, decades(-2, 2), data[1], r, decades(-2, 2), data[1],
        data[0]);
    cr_assert_lt(written, (int)sizeof p->source);
    p->quantity = IFE_FLUX_RIGHT;
    for (int32_t k = -1; k <= 1; k++) {
        const double y = k * sqrt(0.6);
        const double at_f = pow(1 - a[0], 2) + pow(y - a[1], 2) - r * r;
        const double at_g = pow(1 - b[0], 2) + pow(y - b[1], 2) - r * r;
        p->value -=
            (k ? 5 : 8) / 9.0 * M_E * (at_f * at_g + 2 * (1 - a[0]) * at_g + 2 * (1 - b[0]) * at_f);
    }
}

/* Keller: the energy across a square is 1 over that from bottom to top with 1/beta. */
static void random_polygon(known_problem *p) {
    char points[512];
    const int32_t count = 3 + pick(4);
    const double start = uniform(0, 2 * M_PI), c = decades(-4, 4);
    for (int32_t k = 0, used = 0; k < count; k++) {
        const double angle = start + 2 * M_PI * (k + uniform(-0.2, 0.2)) / count,
                     r = uniform(0.3, 0.9);
        used += snprintf(points + used, sizeof points - (size_t)used, "%s%.6f, %.6f", k ? ", " : "",
                         r * cos(angle), r * sin(angle));
    }
    WRITE(p->source,
          SQUARE BACKGROUND
          "[region a]\ncurve = polygon\npoints = %s\nbeta = %.17g\n" LEFT_TO_RIGHT,
          points, c);
    WRITE(p->dual,
          SQUARE BACKGROUND "[region a]\ncurve = polygon\npoints = %s\nbeta = %.17g\n"
                            "[boundary bottom]\ndirichlet = 0\n[boundary top]\ndirichlet = 1\n",
          points, 1 / c);
    p->value = 1;
}

/* Helsing's square array of discs that nearly touch, wherever the period starts. */
static void shifted_discs(known_problem *p) {
    WRITE(p->source,
          UNIT_SQUARE BACKGROUND "[region a]\ncurve = circle\ncenter = %.17g, %.17g\n"
                                 "radius = sqrt(1-1e-6)/2\nbeta = 1000\n",
          uniform(0, 1), uniform(0, 1));
    p->periodic = true;
    p->quantity = IFE_TENSOR_XX;
    p->value = 243.005978;
    p->doubt = 2e-9;
}

void known_problem_draw(int32_t family, known_problem *p) {
    static const struct {
        const char *name;
        void (*draw)(known_problem *);
    } families[KNOWN_FAMILIES] = {{"checkerboard", shifted_checkerboard},
                                  {"diamond", turned_checkerboard},
                                  {"coax", eccentric_coax},
                                  {"stripline", stripline},
                                  {"pile", sheet_pile},
                                  {"pipe", buried_pipe},
                                  {"L", l_shape},
                                  {"circles", crossing_circles},
                                  {"polygon", random_polygon},
                                  {"discs", shifted_discs}};
    *p = (known_problem){
        .family = families[family].name, .aspect = 1, .quantity = IFE_ENERGY, .doubt = 1e-14};
    families[family].draw(p);
}
