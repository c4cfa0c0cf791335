/* The integrals over a run of plain cells. */
#ifndef MEASURE_RUN_INTEGRALS_H
#define MEASURE_RUN_INTEGRALS_H

#include "measure/integrals.h"
#include "space/table.h"

typedef struct {
    double l2, h1, max; /* all squared */
    double integral;
} error_sums;

/* Over some of one material in one component. */
typedef struct measure_sums {
    struct measure_sums *next;
    int32_t material, component;
    region_measures region;
    double energy;
    error_sums errors[2]; /* of the solution and of the interpolant */
} measure_sums;

/* One thread's scratch for a run. */
typedef struct {
    double x[BATCH], y[BATCH], weight[BATCH], beta[3][BATCH], exact[3][BATCH];
    double local[2][IFE_MAX_FUNCTIONS][BATCH]; /* the two functions' unknowns, less `level` */
    double level[BATCH];
} run_work;

ife_status measure_run(const space_function *u, const cell_table *table, const plain_run *run,
                       bool errors, run_work *work, measure_sums *sums, ife_error *error);

#endif
