/* Symbolic differentiation. At a kink or a jump it takes one side's slope. */
#include "formula/functions.h"
#include "formula/parser.h"

static node_id times(graph *g, node_id a, node_id b) {
    return a == NODE_ZERO || b == NODE_ZERO ? NODE_ZERO : graph_binary(g, OP_MULTIPLY, a, b);
}

static node_id chain(graph *g, node_id slope, node_id change) {
    return graph_binary(g, OP_CHAIN, slope, change);
}

static node_id sum(graph *g, node_id a, node_id b) {
    return graph_binary(g, OP_ADD, a, b);
}

static node_id power_rule(graph *g, node_id a, double exponent, node_id da) {
    const node_id slope = graph_affine(g, graph_power(g, a, exponent - 1), exponent, 0);
    const bool steep_at_zero = exponent > 0 && exponent < 2;
    return steep_at_zero ? chain(g, slope, da) : times(g, slope, da);
}

/* Nodes are made one statement at a time, so that their order does not depend on the compiler. */
static node_id binary_rule(graph *g, node_id self, const operation *op, node_id da, node_id db) {
    const node_id a = op->operand[0], b = op->operand[1];
    node_id first = NODE_ZERO;
    switch (op->code) {
    case OP_MULTIPLY:
        first = times(g, da, b);
        return sum(g, first, times(g, a, db));
    case OP_CHAIN:
        first = chain(g, da, b);
        return sum(g, first, chain(g, a, db));
    case OP_DIVIDE:
        first = graph_binary(g, OP_SUBTRACT, da, times(g, self, db));
        return times(g, first, graph_power(g, b, -1));
    case OP_POW:
        first = chain(g, graph_expand(g, "b*a^(b - 1)", a, b), da);
        return sum(g, first, chain(g, graph_expand(g, "a^b*log(a)", a, b), db));
    case OP_ATAN2:
        first = times(g, b, da);
        first = graph_binary(g, OP_SUBTRACT, first, times(g, a, db));
        return times(g, first, graph_expand(g, "(a^2 + b^2)^-1", a, b));
    case OP_MIN:
        return graph_select(g, graph_binary(g, OP_LESS, b, a), db, da);
    case OP_MAX:
        return graph_select(g, graph_binary(g, OP_LESS, a, b), db, da);
    default:
        return graph_binary(g, (operation_code)op->code, da, db);
    }
}

static node_id map_rule(graph *g, const operation *op, int32_t axis) {
    const int32_t along = axis ? MAP_DY : MAP_DX;
    if (!op->map->interpolate || (op->function & along))
        return NODE_ZERO;
    return graph_map(g, op->map, (map_derivative)(op->function | along));
}

static node_id derivative_make(graph *g, node_id self, int32_t axis) {
    const operation op = g->nodes[self].op;
    if (op.code == OP_X || op.code == OP_Y)
        return op.code == OP_X + axis ? NODE_ONE : NODE_ZERO;
    if (op.code == OP_MAP)
        return map_rule(g, &op, axis);
    node_id d[3] = {NODE_ZERO, NODE_ZERO, NODE_ZERO};
    for (int32_t i = op.code == OP_SELECT; i < operation_arity(&op); i++)
        d[i] = graph_derivative(g, op.operand[i], axis);
    if (d[0] == NODE_ZERO && d[1] == NODE_ZERO && d[2] == NODE_ZERO)
        return NODE_ZERO;
    const node_id a = op.operand[0];
    switch (op.code) {
    case OP_AFFINE:
        return graph_affine(g, d[0], op.scale, 0);
    case OP_POWER:
        return power_rule(g, a, op.scale, d[0]);
    case OP_ABS:
        return graph_expand(g, "if(a < 0, -b, b)", a, d[0]);
    case OP_FUNCTION:
        return chain(g, graph_expand(g, math_functions[op.function].slope, a, self), d[0]);
    case OP_LESS:
    case OP_LESS_EQUAL:
    case OP_EQUAL:
        return NODE_ZERO;
    case OP_SELECT:
        return graph_select(g, a, d[1], d[2]);
    default:
        return binary_rule(g, self, &op, d[0], d[1]);
    }
}

node_id graph_derivative(graph *g, node_id a, int32_t axis) {
    if (g->nodes[a].derivative[axis] == NODE_NONE) {
        const node_id result = derivative_make(g, a, axis);
        g->nodes[a].derivative[axis] = result;
    }
    return g->nodes[a].derivative[axis];
}
