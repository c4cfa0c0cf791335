#include "formula/graph.h"

#include "base/memory.h"
#include "formula/functions.h"

#include <math.h>
#include <string.h>

enum { OPERATION_WORDS = 5 };
_Static_assert(sizeof(operation) == OPERATION_WORDS * sizeof(uint64_t), "no padding to compare");

/* The table entry that holds the operation, or the empty one where it belongs. Bits are compared,
 * so that a NaN equals itself. */
static node_id *table_find(const graph *g, const operation *op) {
    uint64_t words[OPERATION_WORDS], other[OPERATION_WORDS], hash = 0;
    memcpy(words, op, sizeof words);
    for (int i = 0; i < OPERATION_WORDS; i++) {
        hash = (hash ^ words[i] ^ words[i] >> 32) * 0x9E3779B97F4A7C15U;
        hash ^= hash >> 29;
    }
    for (;; hash++) {
        node_id *entry = &g->table[hash & (uint64_t)(g->table_size - 1)];
        if (!*entry ||
            !memcmp(words, memcpy(other, &g->nodes[*entry - 1].op, sizeof other), sizeof words))
            return entry;
    }
}

static bool table_grow(graph *g) {
    const int64_t size = g->table_size ? 4 * g->table_size : 64;
    node_id *table = NEW(node_id, size);
    if (!table)
        return false;
    free(g->table);
    g->table = table;
    g->table_size = size;
    for (node_id i = 0; i < g->count; i++)
        *table_find(g, &g->nodes[i].op) = i + 1;
    return true;
}

static bool is_whole(double value) {
    return value == floor(value);
}

static bool is_nonnegative(const graph *g, const operation *op) {
    const bool a = operation_arity(op) > 0 && g->nodes[op->operand[0]].nonnegative;
    const bool b = operation_arity(op) > 1 && g->nodes[op->operand[1]].nonnegative;
    switch (op->code) {
    case OP_CONSTANT:
        return op->shift >= 0;
    case OP_AFFINE:
        return a && op->scale >= 0 && op->shift >= 0;
    case OP_POWER:
        return a || !is_whole(op->scale) || is_whole(op->scale / 2);
    case OP_ADD:
    case OP_DIVIDE:
    case OP_MIN:
        return a && b;
    case OP_MAX:
        return a || b;
    default:
        return op->code == OP_ABS;
    }
}

node_id graph_intern(graph *g, operation op) {
    g->failed = g->failed || !ARRAY_RESERVE(g->nodes, g->capacity, g->count + 1) ||
                (2 * g->count >= g->table_size && !table_grow(g));
    if (g->failed)
        return NODE_ZERO;
    node_id *entry = table_find(g, &op);
    if (!*entry) {
        g->nodes[g->count] =
            (graph_node){op, is_nonnegative(g, &op), {NODE_NONE, NODE_NONE}, NODE_NONE};
        *entry = (node_id)++g->count;
    }
    return *entry - 1;
}

bool graph_start(graph *g) {
    *g = (graph){0};
    graph_constant(g, 0);
    graph_constant(g, 1);
    graph_intern(g, (operation){.code = OP_X});
    graph_intern(g, (operation){.code = OP_Y});
    return !g->failed;
}

void graph_free(graph *g) {
    free(g->nodes);
    free(g->table);
}

bool graph_is_constant(const graph *g, node_id a, double *value) {
    *value = g->nodes[a].op.shift;
    return g->nodes[a].op.code == OP_CONSTANT;
}

node_id graph_constant(graph *g, double value) {
    return graph_intern(g, (operation){.code = OP_CONSTANT, .shift = value + 0.0});
}

/* A constant if every operand is one. */
static node_id graph_fold(graph *g, operation op) {
    double values[3] = {0};
    for (int32_t i = 0; i < operation_arity(&op); i++)
        if (!graph_is_constant(g, op.operand[i], &values[i]))
            return graph_intern(g, op);
    return graph_constant(g, operation_fold(&op, values));
}

/* Splits a node into a constant factor and the rest. */
static double factor_take(const graph *g, node_id *a) {
    const operation op = g->nodes[*a].op;
    if (op.code != OP_AFFINE || op.shift != 0 || !(fabs(op.scale) < 1e100) ||
        fabs(op.scale) < 1e-100)
        return 1;
    *a = op.operand[0];
    return op.scale;
}

node_id graph_affine(graph *g, node_id a, double scale, double shift) {
    if (scale == 0 && g->nodes[a].op.code != OP_CONSTANT)
        return graph_constant(g, shift);
    if (fabs(scale) < 1e200 && fabs(scale) > 1e-200)
        scale *= factor_take(g, &a);
    if (scale == 1 && shift == 0)
        return a;
    return graph_fold(g, (operation){OP_AFFINE, 0, {a}, scale, .shift = shift + 0.0});
}

node_id graph_abs(graph *g, node_id a) {
    return g->nodes[a].nonnegative ? a : graph_fold(g, (operation){.code = OP_ABS, .operand = {a}});
}

/* Powers of a power merge, so that r^5 is (x^2 + y^2)^2.5, whose slope has no 1/r in it. */
node_id graph_power(graph *g, node_id a, double exponent) {
    const operation inner = g->nodes[a].op;
    if (exponent == 1)
        return a;
    if (exponent == 0 && inner.code != OP_CONSTANT)
        return NODE_ONE;
    if (inner.code == OP_POWER && isfinite(inner.scale * exponent)) {
        const node_id base = inner.operand[0];
        if (g->nodes[base].nonnegative || (is_whole(inner.scale) && is_whole(exponent)))
            return graph_power(g, base, inner.scale * exponent);
        if (is_whole(inner.scale / 2))
            return graph_power(g, graph_abs(g, base), inner.scale * exponent);
    }
    return graph_fold(g, (operation){OP_POWER, 0, {a}, .scale = exponent});
}

node_id graph_function(graph *g, int32_t function, node_id a) {
    return graph_fold(g, (operation){OP_FUNCTION, (int16_t)function, .operand = {a}});
}

node_id graph_map(graph *g, const formula_map *map, map_derivative derivative) {
    return graph_intern(g, (operation){OP_MAP, (int16_t)derivative, {NODE_X, NODE_Y}, .map = map});
}

/* Splits a node into a base and a positive exponent. */
static double exponent_take(const graph *g, node_id *a) {
    const operation op = g->nodes[*a].op;
    if (op.code != OP_POWER || !(op.scale > 0) ||
        !(is_whole(op.scale) || g->nodes[op.operand[0]].nonnegative))
        return 1;
    *a = op.operand[0];
    return op.scale;
}

/* Of two nodes that are not constants. Constant factors move outwards, where they merge. */
static node_id graph_product(graph *g, operation_code code, node_id a, node_id b) {
    const double factor = factor_take(g, &a) * factor_take(g, &b);
    node_id base_a = a, base_b = b;
    const double exponent = exponent_take(g, &base_a) + exponent_take(g, &base_b);
    if (base_a == base_b)
        return graph_affine(g, graph_power(g, base_a, exponent), factor, 0);
    const bool swap = code == OP_MULTIPLY && a > b;
    const operation product = {(int16_t)code, 0, {swap ? b : a, swap ? a : b}, .scale = 1};
    return graph_affine(g, graph_intern(g, product), factor, 0);
}

/* NODE_NONE when the constant gives no simpler form. */
static node_id with_constant_second(graph *g, operation_code code, node_id a, double b) {
    switch (code) {
    case OP_ADD:
        return graph_affine(g, a, 1, b);
    case OP_SUBTRACT:
        return graph_affine(g, a, 1, -b);
    case OP_MULTIPLY:
    case OP_CHAIN:
        return graph_affine(g, a, b, 0);
    case OP_DIVIDE:
        return isnormal(1 / b) ? graph_affine(g, a, 1 / b, 0) : NODE_NONE;
    case OP_POW:
        return graph_power(g, a, b);
    default:
        return NODE_NONE;
    }
}

static node_id with_constant_first(graph *g, operation_code code, double a, node_id b) {
    if (code == OP_ADD || code == OP_SUBTRACT)
        return graph_affine(g, b, code == OP_ADD ? 1 : -1, a);
    if (code == OP_MULTIPLY || (code == OP_CHAIN && isfinite(a)))
        return graph_affine(g, b, a, 0);
    if (code == OP_POW && a == M_E)
        return graph_function(g, function_find(span_of("exp")), b);
    return NODE_NONE;
}

node_id graph_binary(graph *g, operation_code code, node_id a, node_id b) {
    double first = 0, second = 0;
    const bool constant_a = graph_is_constant(g, a, &first);
    const bool constant_b = graph_is_constant(g, b, &second);
    const bool product = code == OP_MULTIPLY || code == OP_CHAIN;
    node_id simpler = NODE_NONE;
    if (constant_a != constant_b)
        simpler = constant_a ? with_constant_first(g, code, first, b)
                             : with_constant_second(g, code, a, second);
    else if (product && !constant_a)
        simpler = graph_product(g, code, a, b);
    if (simpler != NODE_NONE)
        return simpler;
    const bool swap = code == OP_ADD && a > b;
    return graph_fold(g, (operation){(int16_t)code, 0, {swap ? b : a, swap ? a : b}, .scale = 1});
}

node_id graph_select(graph *g, node_id condition, node_id a, node_id b) {
    double value = 0;
    if (graph_is_constant(g, condition, &value))
        return isnan(value) ? condition : value != 0 ? a : b;
    return a == b ? a : graph_intern(g, (operation){OP_SELECT, .operand = {condition, a, b}});
}
