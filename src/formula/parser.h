/* From a formula's text to its graph. */
#ifndef FORMULA_PARSER_H
#define FORMULA_PARSER_H

#include "formula/formula.h"
#include "formula/graph.h"

/* `positional` admits x, y, r and theta. */
ife_status graph_parse(graph *g, span text, const formula_scope *scope, bool positional,
                       node_id *result, formula_fault *fault);

/* One of the library's own formulas, in which `a` and `b` stand for these nodes. */
node_id graph_expand(graph *g, const char *text, node_id a, node_id b);

#endif
