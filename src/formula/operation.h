/* One step of a formula. Its operands are nodes in a graph, and slots in a program. */
#ifndef FORMULA_OPERATION_H
#define FORMULA_OPERATION_H

#include "formula/map.h"

/* In order of their operand counts. NaN passes through all of them, except from an operand that
 * OP_SELECT or OP_CHAIN ignores. */
typedef enum {
    OP_X,
    OP_Y,
    OP_CONSTANT, /* shift */

    OP_AFFINE, /* scale a + shift */
    OP_POWER,  /* a^scale; a program has products, OP_SQRT or OP_POW in its place */
    OP_SQRT,
    OP_ABS,
    OP_FUNCTION,

    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY, /* scale a b + shift */
    OP_CHAIN,    /* the same, but a b is 0 where b is: an infinite slope times no change */
    OP_DIVIDE,
    OP_SQUARES, /* a^2 + b^2 */
    OP_POW,
    OP_ATAN2,
    OP_MAP, /* a map, or one of its derivatives, at (a, b) = (x, y) */
    OP_MIN,
    OP_MAX,
    OP_LESS, /* comparisons give 1 or 0 */
    OP_LESS_EQUAL,
    OP_EQUAL,

    OP_SELECT /* b where a is not 0, and c where it is */
} operation_code;

typedef struct {
    int16_t code;     /* an operation_code */
    int16_t function; /* an index into math_functions; for OP_MAP, a map_derivative */
    int32_t operand[3];
    double scale, shift;
    union {
        const formula_map *map;
        uint64_t map_word; /* so that no machine pads the structure */
    };
} operation;

static inline int32_t operation_arity(const operation *op) {
    return op->code < OP_AFFINE ? 0 : op->code < OP_ADD ? 1 : op->code < OP_SELECT ? 2 : 3;
}

/* Its result for these operand values, to libm's accuracy. */
double operation_fold(const operation *op, const double operands[3]);

#endif
