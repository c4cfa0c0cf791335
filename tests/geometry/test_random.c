/* Seeded random arrangements of curves, half of them on or beside grid lines and one another. */
#include "support.h"

#include "base/text.h"

#include <string.h>

CORE_SUITE(random);

typedef struct {
    char text[6144];
    bool snapped;
} arrangement;

PRINTS(2, 3) static void add(arrangement *a, const char *format, ...) {
    const size_t used = strlen(a->text);
    va_list arguments;
    va_start(arguments, format);
    text_vformat(a->text + used, sizeof a->text - used, format, arguments);
    va_end(arguments);
}

static double coordinate(const arrangement *a, double low, double high) {
    static const double nudges[] = {0, 0, 0, 1e-15, -1e-13, -1e-4};
    const double value = uniform(low, high);
    return a->snapped ? round(4 * value) / 4 + nudges[pick(COUNT(nudges))] : value;
}

static void add_level_set(arrangement *a, double x, double y, double size) {
    static const char *const forms[] = {"X^2 + Y^2 - S^2",
                                        "X*Y",
                                        "max(abs(X), abs(Y)) - S",
                                        "abs(X) + abs(Y) - S",
                                        "sin(5*X)*sin(4*Y) - S/3",
                                        "X^2 - Y^2",
                                        "Y - X^3"};
    add(a, "curve = levelset\nphi = ");
    for (const char *c = forms[pick(COUNT(forms))]; *c; c++)
        if (*c == 'X' || *c == 'Y')
            add(a, "(%c - (%.17g))", *c == 'X' ? 'x' : 'y', *c == 'X' ? x : y);
        else if (*c == 'S')
            add(a, "%.17g", size);
        else
            add(a, "%c", *c);
    add(a, "\n");
}

static void add_curve(arrangement *a) {
    const double x = coordinate(a, -1, 1), y = coordinate(a, -1, 1);
    const double size = coordinate(a, 0.15, 0.9), other = coordinate(a, 0.15, 0.9);
    const int32_t kind = pick(7), variant = pick(3);
    if (kind == 0)
        add(a, "curve = circle\ncenter = %.17g, %.17g\nradius = %.17g\n", x, y, size);
    else if (kind == 1)
        add(a, "curve = ellipse\ncenter = %.17g, %.17g\nradii = %.17g, %.17g\nangle = %.17g\n", x,
            y, size, variant ? other : other / 50, a->snapped ? M_PI_4 * variant : other * 4);
    else if (kind == 2)
        add(a, "curve = rectangle\nx = %.17g, %.17g\ny = %.17g, %.17g\n", x - size, x, y,
            y + other);
    else if (kind == 3)
        add(a, "curve = line\npoint = %.17g, %.17g\nnormal = %d, %.17g\n", x, y, variant - 1,
            variant == 1 || !a->snapped ? other : pick(3) - 1);
    else if (kind == 4)
        add(a, "curve = polygon\npoints = %.17g, %.17g, %.17g, %.17g, %.17g, %.17g\n", x, y,
            x + size, y - 0.25 * variant, x, y + other);
    else if (kind == 5)
        add(a, "curve = polar\ncenter = %.17g, %.17g\nradius = %.17g*(1 + 0.4*sin(%d*theta))\n", x,
            y, size, 2 + 2 * variant);
    else
        add_level_set(a, x, y, size);
}

/* With one beta throughout, a linear function is the solution whatever the curves do. */
static const ife_problem *random_problem(int32_t number, bool uniform_beta) {
    arrangement a = {SQUARE, pick(2)};
    const char *data = uniform_beta ? "exact = 1 + x + 2*y\n" : "source = 1\n";
    add(&a, "[background]\nbeta = 1\n%s", data);
    for (int32_t k = pick(5); k >= 0; k--) {
        add(&a, "[region r%d]\nbeta = %g\n%s", k, uniform_beta ? 1 : pow(10, uniform(-3, 3)), data);
        if (!uniform_beta && pick(6) == 0)
            add(&a, "contact_resistance = %g\n", pow(10, uniform(-4, 1)));
        add_curve(&a);
    }
    add(&a, "%s",
        uniform_beta ? EXACT_SIDES
                     : "[boundary left]\ndirichlet = 1\n[boundary top]\nrobin = 2, 0\n");
    const int32_t nx = a.snapped ? 1 << pick(5) : 1 + pick(16), ny = a.snapped ? nx : 1 + pick(16);
    return problem_with(a.text, "element=%s cells=%dx%d",
                        number % 3 ? "q1-robust" : elements[pick(ALL_ELEMENTS)], nx, ny);
}

Test(random, areas_sum_and_fluxes_balance) {
    for (int32_t k = 0; k < trials(200, 15000); k++) {
        solve_problem(random_problem(k, k % 2), false);
        double total = 0;
        for (int64_t region = 0; region < ife_solution_region_count(latest()); region++)
            total += area(region);
        EXPECT_NEAR(total, 4, 1e-11);
        /* The paper's penalty magnifies round-off by the contrast, which is when it warns. */
        EXPECT_BELOW(imbalance(), warned_of("may lock") ? 1e-7 : 1e-9);
        if (k % 2)
            EXPECT_BELOW(got(IFE_ERROR_L2), 1e-8);
    }
}

/* ---- With holes, sheets and refined cells */

/* A linear function meets a sheet's condition only if that is Dirichlet's. */
static void add_condition(arrangement *a, bool linear, bool hole) {
    static const char *const exact[] = {"dirichlet = exact", "neumann = exact", "robin = 3, exact"};
    static const char *const stated[] = {"dirichlet = x", "robin = 3, 1", "floating = 0", ""};
    add(a, "%s\n", linear ? exact[hole ? pick(COUNT(exact)) : 0] : stated[pick(COUNT(stated))]);
}

static void add_sheet(arrangement *a) {
    add(a, "points = %.17g", coordinate(a, -1.1, 1.1));
    for (int32_t k = 3 + 2 * pick(3); k > 0; k--)
        add(a, ", %.17g", coordinate(a, -1.1, 1.1));
    add(a, ", %.17g, 0.5\n", coordinate(a, -1.1, 1.1));
}

/* The last region keeps the holes from covering everything. With no source, a part that they cut
 * off needs no anchor. */
static const ife_problem *random_surfaces(int32_t number, bool linear) {
    arrangement a = {SQUARE, pick(2)};
    for (int32_t k = pick(5) - 2; k > 0; k--) {
        const double x = coordinate(&a, -1, 1), y = coordinate(&a, -1, 1);
        add(&a, "refine = %.17g, %.17g, %d\n", fmin(fmax(x, -1), 1), fmin(fmax(y, -1), 1),
            1 + pick(5));
    }
    const char *data = linear ? "exact = 1 + x + 2*y\n" : "";
    add(&a, "[background]\nbeta = 1\n%s", data);
    for (int32_t k = pick(4); k >= 0; k--) {
        const int32_t kind = pick(3);
        add(&a, "[%s s%d]\n", kind == 0 ? "region" : kind == 1 ? "hole" : "sheet", k);
        (kind == 2 ? add_sheet : add_curve)(&a);
        if (kind < 2 && pick(6) == 0)
            add(&a, "outside = yes\n");
        if (kind == 0)
            add(&a, "beta = %g\n%s", linear ? 1 : pow(10, uniform(-3, 3)), data);
        else
            add_condition(&a, linear, kind == 1);
    }
    add(&a, "[region kept]\ncurve = circle\ncenter = -1, 1\nradius = 0.3\nbeta = 1\n%s%s", data,
        linear ? EXACT_SIDES : "[boundary left]\ndirichlet = 1\n[boundary top]\nrobin = 2, 0\n");
    const int32_t nx = a.snapped ? 1 << pick(5) : 1 + pick(16), ny = a.snapped ? nx : 1 + pick(16);
    return problem_with(a.text, "element=%s cells=%dx%d",
                        number % 3 ? "q1-robust" : elements[pick(ALL_ELEMENTS)], nx, ny);
}

Test(random, holes_sheets_and_leaves_balance_and_keep_linear_functions) {
    for (int32_t k = 0; k < trials(120, 10000); k++) {
        solve_problem(random_surfaces(k, k % 2), false);
        EXPECT_BELOW(imbalance(), warned_of("may lock") ? 1e-7 : 1e-9);
        /* A hole's saddle is traced to 1e-8 of a cell, and may be all that holds a part. */
        if (k % 2)
            EXPECT_BELOW(got(IFE_ERROR_L2), 1e-7);
    }
}

Test(random, every_material_has_its_true_share_of_every_cell) {
    for (int32_t k = 0; k < trials(10, 400); k++) {
        ife_report *report = NULL;
        cr_assert_eq(ife_check(random_problem(1, false), &report, NULL), IFE_OK);
        if (finding_named(report, "cut cells integrated")->value > 0)
            EXPECT_BELOW(finding_named(report, "areas against GSL")->value, 1e-9);
        ife_report_free(report);
    }
}
