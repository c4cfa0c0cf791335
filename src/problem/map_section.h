/* [map NAME]: gridded data that formulas can name. Maps are kept apart from the other sections,
 * since their names are a formula's, in which letter case counts. */
#ifndef PROBLEM_MAP_SECTION_H
#define PROBLEM_MAP_SECTION_H

#include "problem/problem.h"

/* The index that problem_open_section gives to the first map. */
enum { FIRST_MAP_SECTION = 1 << 20 };

struct map_section {
    section stated;
    int64_t columns, rows;
    double *values; /* from ife_problem_set_map; or NULL */
};

/* Whether this is the heading of a map; if so, `name` is the rest of it. */
bool heading_names_map(span heading, span *name);
/* A section's index; -1 when there is no such map. */
int64_t map_section_find(const ife_problem *problem, span name);
/* Finds or adds it. `at` starts a message. */
ife_status map_section_open(ife_problem *problem, span name, const char *at, int64_t *index,
                            ife_error *error);

#endif
