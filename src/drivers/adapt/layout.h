/* A grid with its quadtrees and cores: what an adaptive solve changes from one pass to the next. */
#ifndef DRIVERS_ADAPT_LAYOUT_H
#define DRIVERS_ADAPT_LAYOUT_H

#include "features/cores.h"

/* Starts with `model` and `features` set, and the rest zeroed. */
typedef struct {
    model model; /* a copy, on this grid */
    feature_set *features;
    grid grid;
    refinement tree;
    int32_t *levels; /* per point: how deep the leaves around it are to be; 0 leaves it alone */
    int32_t *core_levels; /* the same where it has a core, and otherwise 0 */
    bool *fine_rings;     /* per point: whether the leaves around its core are split once more */
    arena pool;
} layout;

/* On a grid of so many cells, with no refinement. The caller calls layout_free, after a failure
 * too.
 */
ife_status layout_start(layout *l, const int64_t cells[2], ife_error *error);
void layout_free(layout *l);

/* Finds the features, and refines for what is known of them before any solve. */
ife_status layout_grade(layout *l, warning_list *warnings, ife_error *error);

/* Refines until the curves are resolved, and every core is four like leaves that fit it. */
ife_status layout_settle(layout *l, ife_error *error);

/* Every cell of `from` halved, on a grid of twice its cells. `l` is as for layout_start. */
ife_status layout_halve(const layout *from, layout *l, ife_error *error);

/* The same cells as `from`, with all its grid's own halved, on a grid of twice as many. */
ife_status layout_double(const layout *from, layout *l, ife_error *error);

/* How many more times the cells around a point are halved for the comparison, than the others. */
int32_t layout_extra_levels(const layout *l, int64_t point);

/* The deepest level that is asked for, which leaves the comparison room. */
int32_t layout_deepest(const layout *l);

#endif
