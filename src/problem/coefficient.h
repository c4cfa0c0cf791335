/* The coefficient at a point, before there is a geometry. */
#ifndef PROBLEM_COEFFICIENT_H
#define PROBLEM_COEFFICIENT_H

#include "problem/model.h"

/* ife_host's `coefficient`. It asks the curves in turn, and ignores their periodic copies. */
double coefficient_at(const model *m, double x, double y);

#endif
