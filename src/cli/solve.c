/* ife solve */
#include "results.h"
#include "table.h"

#include <math.h>

static ife_status errors_print(const ife_solution *s, ife_error *error) {
    static const char *const norms[] = {"L2", "H1", "max"};
    table t = {.alignment = "lr"};
    table_add(&t, "\nerror\tsolution\tinterpolation\n");
    for (int k = 0; k < COUNT(norms); k++) {
        table_text(&t, norms[k]);
        table_number(&t, 'e', 4, ife_solution_get(s, IFE_ERROR_L2 + k));
        table_number(&t, 'e', 4, ife_solution_get(s, IFE_INTERPOLATION_L2 + k));
        table_add(&t, "\n");
    }
    return table_print(&t, error);
}

static void balance_add(table *t, const ife_solution *s, double value, ife_estimated what,
                        int64_t index) {
    if (isinf(value)) {
        table_text(t, value > 0 ? "infinite" : "-infinite");
    } else {
        table_number(t, 'g', digits_of(s, 10), value);
        if (!isnan(ife_solution_estimate(s, what, index)))
            table_add(t, "+- %.1e", ife_solution_estimate(s, what, index));
    }
    table_add(t, "\n");
}

static ife_status balance_print(const ife_solution *s, ife_error *error) {
    static const char *const sides[] = {"left", "right", "bottom", "top", "removed"};
    table t = {.alignment = "lr"};
    table_add(&t, "\n");
    for (int64_t k = 0; k < COUNT(sides) + ife_solution_surface_count(s); k++) {
        const int64_t surface = k - COUNT(sides);
        const double flux = surface < 0 ? ife_solution_get(s, (ife_quantity)(IFE_FLUX_LEFT + k))
                                        : ife_solution_surface_get(s, surface, IFE_SURFACE_FLUX);
        if (isnan(flux))
            continue;
        table_add(&t, "flux out, ");
        table_text(&t, surface < 0 ? sides[k] : ife_solution_surface_name(s, surface));
        balance_add(&t, s, flux, IFE_ESTIMATED_FLUX, k);
    }
    table_text(&t, "net source");
    balance_add(&t, s, ife_solution_get(s, IFE_SOURCE), IFE_ESTIMATED_FLUX, -1);
    table_text(&t, "energy");
    balance_add(&t, s, ife_solution_get(s, IFE_ENERGY), IFE_ESTIMATED_ENERGY, 0);
    return table_print(&t, error);
}

static ife_status print(const ife_solution *s, ife_error *error) {
    if (!isnan(ife_solution_get(s, IFE_ERROR_L2)))
        TRY(errors_print(s, error));
    TRY(regions_print(s, error));
    TRY(surfaces_print(s, error));
    TRY(balance_print(s, error));
    return probes_print(s, error);
}

static ife_status run(const arguments *a, ife_problem *problem, ife_error *error) {
    return results_of_solve(a, problem, ife_solve, print, error);
}

const command solve_command = {
    .name = "solve",
    .operands = "FILE",
    .summary = "Solve once: errors, region means, fluxes, energy, probes.",
    .details = "With `exact` in the file, the solution's errors stand beside the interpolant's.\n"
               "Outputs: .vtu, .png, .svg, .pdf, .csv, .npy, .mtx, .json.\n"
               "Example: ife solve circle.ini --accuracy 1e-6 --probe -0.3,0.1 --output u.png\n",
    .options = SOLUTION_OPTIONS,
    .run_problem = run,
};
