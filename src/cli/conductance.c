/* ife conductance */
#include "results.h"
#include "table.h"

static ife_status print(const ife_solution *s, ife_error *error) {
    const int64_t count = ife_solution_electrode_count(s);
    table t = {.alignment = "lr"};
    table_add(&t, "\nconductance\t");
    for (int64_t j = 0; j < count; j++)
        table_text(&t, ife_solution_electrode_name(s, j));
    estimate_heading(&t, s);
    table_add(&t, "\n");
    for (int64_t i = 0; i < count; i++) {
        table_text(&t, ife_solution_electrode_name(s, i));
        for (int64_t j = 0; j < count; j++)
            table_number(&t, 'g', digits_of(s, 10), ife_solution_conductance(s, i, j));
        estimate_add(&t, s, IFE_ESTIMATED_CONDUCTANCE, 0);
        table_add(&t, "\n");
    }
    TRY(table_print(&t, error));
    return probes_print(s, error);
}

static ife_status run(const arguments *a, ife_problem *problem, ife_error *error) {
    return results_of_solve(a, problem, ife_conductance, print, error);
}

const command conductance_command = {
    .name = "conductance",
    .operands = "FILE",
    .summary = "Conductance, or capacitance, matrix between the electrodes.",
    .details =
        "Electrodes are the sides, holes and sheets that have `dirichlet`. Entry (i, j) is what\n"
        "flows in through i when j is at 1 and the rest at 0; all other data are taken as 0.\n"
        "Probes and outputs show the solution with the first electrode at 1.\n"
        "Example: ife conductance coax.ini --accuracy 1e-8\n",
    .options = SOLUTION_OPTIONS,
    .run_problem = run,
};
