/* Formulas as a graph in which equal subexpressions are one node. Operands precede their users. */
#ifndef FORMULA_GRAPH_H
#define FORMULA_GRAPH_H

#include "formula/operation.h"

typedef int32_t node_id;

enum { NODE_ZERO, NODE_ONE, NODE_X, NODE_Y, NODE_NONE = -1 };

typedef struct {
    operation op;
    bool nonnegative;
    node_id derivative[2], lowered; /* NODE_NONE until they are asked for */
} graph_node;

/* Once memory has run out, `failed` is set and every new node is NODE_ZERO. */
typedef struct {
    graph_node *nodes;
    int64_t count, capacity;
    node_id *table; /* open addressing; holds a node plus one */
    int64_t table_size;
    bool failed;
} graph;

/* Whatever it returns, the graph goes to graph_free. */
bool graph_start(graph *g);
void graph_free(graph *g);

/* The node for exactly this operation. */
node_id graph_intern(graph *g, operation op);

/* These fold constants and simplify, without ever turning a difference into a less accurate one. */
node_id graph_constant(graph *g, double value);
node_id graph_affine(graph *g, node_id a, double scale, double shift);
node_id graph_power(graph *g, node_id a, double exponent);
node_id graph_abs(graph *g, node_id a);
node_id graph_function(graph *g, int32_t function, node_id a);
node_id graph_map(graph *g, const formula_map *map, map_derivative derivative);
node_id graph_binary(graph *g, operation_code code, node_id a, node_id b);
node_id graph_select(graph *g, node_id condition, node_id a, node_id b);

bool graph_is_constant(const graph *g, node_id a, double *value);

/* Along x (axis 0) or y. It recurses into operands not yet differentiated, so a caller with a deep
 * graph takes the nodes in order. */
node_id graph_derivative(graph *g, node_id a, int32_t axis);

#endif
