/* ife check */
#include "progress.h"
#include "results.h"

static ife_status run(const arguments *a, ife_problem *problem, ife_error *error) {
    progress_line line;
    progress_start(&line, a, problem, "");
    ife_report *report;
    const ife_status status = ife_check(problem, &report, error);
    progress_end(&line, problem);
    return status == IFE_OK ? results_of_check(a, report, error) : status;
}

const command check_command = {
    .name = "check",
    .operands = "FILE",
    .summary = "Check the cut cells' quadrature and shape functions.",
    .details =
        "Compares with GSL's adaptive quadrature, tests the shape functions' identities,\n"
        "and advises on the mesh size. A failed check gives exit status 1; advice does not.\n"
        "Example: ife check circle.ini --element p1 --cells 40\n",
    .options = PROBLEM_OPTIONS,
    .run_problem = run,
};
