/* Formulas of x and y, compiled for batches of points. docs/problem-file.md has the language. */
#ifndef FORMULA_FORMULA_H
#define FORMULA_FORMULA_H

#include "base/memory.h"
#include "formula/map.h"
#include "formula/names.h"

enum { FORMULA_MAX_BYTES = 100000, FORMULA_MAX_NESTING = 200 };

/* The parameters and the maps that a formula may name. A parameter hides a map of its name. */
typedef struct {
    name_table names;
    double *values;
    name_table map_names;
    const formula_map *maps; /* they must outlive the formulas */
} formula_scope;

/* Why a formula was refused with IFE_BAD_INPUT. */
typedef struct {
    const char *at;
    bool comma; /* a decimal comma would explain it */
    char message[640];
} formula_fault;

/* How far a formula can be differentiated, and the outputs that come with each order. */
typedef enum { ORDER_VALUE, ORDER_GRADIENT, ORDER_HESSIAN, ORDER_COUNT } formula_order;
enum { JET_VALUE, JET_X, JET_Y, JET_XX, JET_XY, JET_YY, JET_COUNT };

typedef struct formula formula;

/* A formula of parameters alone. Its value need not be finite. */
ife_status formula_number(span text, const formula_scope *scope, double *value,
                          formula_fault *fault);
/* The result lives in `pool`. It is NULL when the formula comes to a constant. */
ife_status formula_compile(span text, const formula_scope *scope, formula_order order, arena *pool,
                           formula **result, double *constant, formula_fault *fault);

/* The maps that its value depends on. */
map_set formula_maps(const formula *f);
/* Whether it depends on position only through maps that are constant on each pixel. */
bool formula_is_pixelwise(const formula *f);

/* Fills the first 1, 3 or 6 arrays of `jet`, up to the order that was compiled. They must not
 * overlap x and y. A point's results do not depend on the rest of its batch. Thread-safe; never
 * allocates. */
void formula_evaluate(const formula *f, formula_order order, int64_t n, const double *x,
                      const double *y, double *const *jet);

/* Bounds, to round-off, on the value, d/dx and d/dy wherever they are defined in the box. They may
 * be infinite. Across a jump they cover both sides' slopes, not the jump itself. Needs
 * ORDER_GRADIENT. Thread-safe; never allocates. */
void formula_enclose(const formula *f, const ife_box *box, ife_interval range[3]);

/* False when the value may jump or have a kink in the box. Thread-safe; never allocates. */
bool formula_is_smooth(const formula *f, const ife_box *box);

/* Takes text off up to the end of the next name that is not a function's; false when none is. */
bool formula_next_name(span *text, span *name);
/* NULL when a parameter may have this name, and otherwise why not. */
const char *formula_name_objection(span name);

#endif
