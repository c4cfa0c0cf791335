/* ife homogenize */
#include "results.h"
#include "table.h"

static ife_status print(const ife_solution *s, ife_error *error) {
    static const struct {
        const char *name;
        ife_quantity columns[3];
    } rows[] = {
        {"xx", {IFE_TENSOR_XX, IFE_REUSS_XX, IFE_VOIGT_XX}},
        {"xy", {IFE_TENSOR_XY, IFE_REUSS_XY, IFE_VOIGT_XY}},
        {"yx", {IFE_TENSOR_YX, IFE_REUSS_XY, IFE_VOIGT_XY}},
        {"yy", {IFE_TENSOR_YY, IFE_REUSS_YY, IFE_VOIGT_YY}},
    };
    table t = {.alignment = "lr"};
    table_add(&t, "\nbeta\teffective\t");
    estimate_heading(&t, s);
    table_add(&t, "Reuss (lower)\tVoigt (upper)\n");
    for (int k = 0; k < COUNT(rows); k++) {
        table_text(&t, rows[k].name);
        for (int column = 0; column < COUNT(rows[k].columns); column++) {
            table_number(&t, 'g', digits_of(s, 8), ife_solution_get(s, rows[k].columns[column]));
            if (column == 0)
                estimate_add(&t, s, IFE_ESTIMATED_TENSOR, 0);
        }
        table_add(&t, "\n");
    }
    TRY(table_print(&t, error));
    TRY(regions_print(s, error));
    return probes_print(s, error);
}

static ife_status run(const arguments *a, ife_problem *problem, ife_error *error) {
    return results_of_solve(a, problem, ife_homogenize, print, error);
}

const command homogenize_command = {
    .name = "homogenize",
    .operands = "FILE",
    .summary = "Effective tensor of the domain as a periodic cell.",
    .details = "Sources, given jumps and boundary conditions are ignored. Probes and outputs show\n"
               "the solution for a unit mean gradient along x.\n"
               "Example: ife homogenize fibres.ini --set fraction=0.3\n",
    .options = SOLUTION_OPTIONS,
    .run_problem = run,
};
