/* Printing what more than one command computes. */
#ifndef CLI_RESULTS_H
#define CLI_RESULTS_H

#include "table.h"

typedef ife_status (*solve_function)(const ife_problem *, ife_solution **, ife_error *);
typedef ife_status (*solution_printer)(const ife_solution *, ife_error *);

/* Solves, warns, writes the outputs, and prints JSON, or the method and then `print`'s tables. */
ife_status results_of_solve(const arguments *a, ife_problem *problem, solve_function solve,
                            solution_printer print, ife_error *error);

/* With `accuracy`, each adds a cell: the heading of the estimates, or an estimate. */
void estimate_heading(table *t, const ife_solution *solution);
void estimate_add(table *t, const ife_solution *solution, ife_estimated what, int64_t index);
/* As many as a result of this solution deserves. */
int digits_of(const ife_solution *solution, int usual);

/* Each starts with a blank line. */
ife_status regions_print(const ife_solution *solution, ife_error *error);
ife_status surfaces_print(const ife_solution *solution, ife_error *error);
ife_status probes_print(const ife_solution *solution, ife_error *error);

/* Prints the findings and frees them. Fails unless they all passed. */
ife_status results_of_check(const arguments *a, ife_report *report, ife_error *error);

/* Prints and frees the text of an ife_*_json call, given its status, which it returns. */
ife_status json_print(ife_status status, char *const *text);

#endif
