/* Seeded problems with corners, tips, junctions and gaps, each with a result that is known. */
#ifndef TESTS_DRIVERS_KNOWN_PROBLEMS_H
#define TESTS_DRIVERS_KNOWN_PROBLEMS_H

#include "support.h"

enum { KNOWN_FAMILIES = 10 };

typedef struct {
    const char *family;
    char source[2048];
    char dual[2048]; /* if not empty, the two problems' energies multiply to `value` */
    int32_t aspect;  /* cells in x for each one in y */
    bool periodic;   /* to be homogenised */
    ife_quantity quantity;
    double value, doubt; /* the relative error of the value itself */
} known_problem;

void known_problem_draw(int32_t family, known_problem *p);

/* 10^x, for x uniform between two exponents. */
double decades(double low, double high);

#endif
