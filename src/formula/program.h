/* A formula as straight-line code. Each instruction makes one pass over a block of points. */
#ifndef FORMULA_PROGRAM_H
#define FORMULA_PROGRAM_H

#include "formula/formula.h"
#include "formula/graph.h"

/* Slots are x, y, the jet's outputs, and then temporaries. */
enum { SLOT_X, SLOT_Y, SLOT_JET, SLOT_TEMPORARY = SLOT_JET + JET_COUNT, MAX_TEMPORARIES = 1024 };

typedef struct {
    operation op;
    int32_t result;
    bool feeds_value; /* and not only the derivatives */
} instruction;

typedef struct {
    const instruction *code;
    int32_t count, outputs, temporaries;
} program;

struct formula {
    program programs[ORDER_COUNT];
};

/* Makes a program for each order up to this one. IFE_BAD_INPUT means that one of them needs more
 * than MAX_TEMPORARIES. */
ife_status programs_build(graph *g, node_id root, formula_order order, arena *pool, formula *f);

#endif
