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

static ife_status balance_print(const ife_solution *s, ife_error *error) {
    static const char *const names[] = {"flux out, left", "flux out, right",   "flux out, bottom",
                                        "flux out, top",  "flux out, removed", "net source",
                                        "energy"};
    table t = {.alignment = "lr"};
    table_add(&t, "\n");
    for (int k = 0; k < COUNT(names); k++) {
        const double value = ife_solution_get(s, IFE_FLUX_LEFT + k);
        if (isnan(value))
            continue;
        table_text(&t, names[k]);
        table_number(&t, 'g', 10, value);
        table_add(&t, "\n");
    }
    return table_print(&t, error);
}

static ife_status print(const arguments *a, const ife_solution *s, ife_error *error) {
    if (!isnan(ife_solution_get(s, IFE_ERROR_L2)))
        TRY(errors_print(s, error));
    TRY(regions_print(s, error));
    TRY(balance_print(s, error));
    return probes_print(a, s, error);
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
               "Example: ife solve circle.ini --cells 200 --probe -0.3,0.1 --output u.png\n",
    .options = PROBLEM_OPTIONS | BIT(OPTION_PROBE) | BIT(OPTION_OUTPUT),
    .run_problem = run,
};
