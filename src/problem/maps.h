/* The maps of a model: their keys checked, and their values read. */
#ifndef PROBLEM_MAPS_H
#define PROBLEM_MAPS_H

#include "problem/builder.h"

/* Makes the names known, before any formula is read. */
ife_status maps_declare(builder *b);
/* Reads the values, once the domain is known. */
ife_status maps_build(builder *b);
void maps_free(model *m);

#endif
