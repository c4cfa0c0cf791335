/* The tables of ife study. */
#ifndef CLI_STUDY_TABLES_H
#define CLI_STUDY_TABLES_H

#include "cli.h"

/* Prints the runs from `first` on: one series, of at most `grids` runs; or, when `grids` is 1,
 * a sweep of any number of series. */
ife_status study_tables_print(const arguments *a, const ife_study *study, int64_t first, int grids,
                              ife_error *error);
/* Prints what the threads gained in each phase of every run. */
ife_status study_gains_print(const arguments *a, const ife_study *study, int grids,
                             ife_error *error);

#endif
