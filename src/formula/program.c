#include "formula/program.h"

#include "base/status.h"

#include <math.h>

enum { LARGEST_MULTIPLIED_POWER = 64 };

static const int32_t jet_sizes[ORDER_COUNT] = {1, 3, JET_COUNT};

static node_id emit(graph *code, operation_code kind, node_id a, node_id b) {
    return graph_intern(code, (operation){(int16_t)kind, 0, {a, b}, .scale = 1});
}

/* a^(halves/2) by multiplication, in steps that the neighbouring powers in a derivative share. */
static node_id half_power(graph *code, node_id a, int32_t halves) {
    if (halves < 0) {
        const bool odd = halves % 2 != 0;
        const node_id inverse = emit(code, OP_DIVIDE, NODE_ONE, odd ? half_power(code, a, 1) : a);
        return half_power(code, inverse, odd ? -2 * halves : -halves);
    }
    if (halves <= 2)
        return halves == 1 ? emit(code, OP_SQRT, a, 0) : a;
    if (halves % 4 == 0) {
        const node_id root = half_power(code, a, halves / 2);
        return emit(code, OP_MULTIPLY, root, root);
    }
    if (halves % 2 == 0 || halves < 8)
        return emit(code, OP_MULTIPLY, a, half_power(code, a, halves - 2));
    const node_id whole = half_power(code, a, halves - 1);
    return emit(code, OP_MULTIPLY, whole, half_power(code, a, 1));
}

static bool is_plain_product(const operation *op) {
    return (op->code == OP_MULTIPLY || op->code == OP_CHAIN) && op->scale == 1 && op->shift == 0;
}

static bool is_square(const operation *op) {
    return is_plain_product(op) && op->operand[0] == op->operand[1];
}

/* Rewrites an operation, whose operands are already in `code`, for the fewest passes. */
static node_id operation_lower(graph *code, operation op) {
    const operation a = code->nodes[op.operand[0]].op, b = code->nodes[op.operand[1]].op;
    if (op.code == OP_POWER) {
        if (fabs(op.scale) <= LARGEST_MULTIPLIED_POWER && 2 * op.scale == floor(2 * op.scale))
            return half_power(code, op.operand[0], (int32_t)(2 * op.scale));
        return emit(code, OP_POW, op.operand[0], graph_constant(code, op.scale));
    }
    if (op.code == OP_AFFINE && is_plain_product(&a))
        op = (operation){a.code, 0, {a.operand[0], a.operand[1]}, op.scale, .shift = op.shift};
    else if (op.code == OP_ADD && is_square(&a) && is_square(&b))
        return emit(code, OP_SQUARES, a.operand[0], b.operand[0]);
    return graph_intern(code, op);
}

static node_id node_lower(graph *g, graph *code, node_id id) {
    if (g->nodes[id].lowered == NODE_NONE) {
        operation op = g->nodes[id].op;
        for (int32_t i = 0; i < operation_arity(&op); i++)
            op.operand[i] = node_lower(g, code, op.operand[i]);
        g->nodes[id].lowered = operation_lower(code, op);
    }
    return g->nodes[id].lowered;
}

/* Taking each node with its derivatives, in the formula's order, keeps few results alive at once
 * and the recursions shallow. Leaves the root's in `jet`. */
static void jets_lower(graph *g, node_id root, int32_t outputs, graph *code, node_id *jet) {
    static const int32_t parent[JET_COUNT] = {0, JET_VALUE, JET_VALUE, JET_X, JET_X, JET_Y};
    static const int32_t axis[JET_COUNT] = {0, 0, 1, 0, 1, 1};
    for (node_id id = 0; id <= root; id++) {
        node_id symbolic[JET_COUNT] = {id};
        for (int32_t k = 0; k < outputs; k++) {
            if (k > 0)
                symbolic[k] = graph_derivative(g, symbolic[parent[k]], axis[k]);
            jet[k] = node_lower(g, code, symbolic[k]);
        }
    }
}

typedef struct {
    node_id last_user; /* 0 when it has none */
    int32_t slot;      /* 0 until it has one; never SLOT_X, which NODE_X keeps */
    bool needed, feeds_value;
} node_use;

/* Returns how many nodes the outputs need. */
static int32_t uses_mark(const graph *code, const node_id *jet, int32_t outputs, node_use *uses) {
    uses[NODE_Y].slot = SLOT_Y;
    uses[jet[0]].feeds_value = true;
    for (int32_t k = 0; k < outputs; k++) {
        uses[jet[k]].needed = true;
        if (jet[k] != NODE_X && !uses[jet[k]].slot)
            uses[jet[k]].slot = SLOT_JET + k;
    }
    int32_t count = 0;
    for (node_id id = (node_id)code->count - 1; id >= 0; id--) {
        const operation *op = &code->nodes[id].op;
        count += uses[id].needed;
        for (int32_t i = 0; uses[id].needed && i < operation_arity(op); i++) {
            node_use *operand = &uses[op->operand[i]];
            operand->needed = true;
            operand->feeds_value |= uses[id].feeds_value;
            operand->last_user = operand->last_user ? operand->last_user : id;
        }
    }
    return count;
}

/* A temporary is handed on as soon as its last user has read it. */
static bool slots_assign(const graph *code, node_use *uses, instruction *list, program *p) {
    int32_t spare[MAX_TEMPORARIES], spare_count = 0;
    for (node_id id = 0; id < code->count; id++) {
        if (!uses[id].needed || id == NODE_X || id == NODE_Y)
            continue;
        operation op = code->nodes[id].op;
        for (int32_t i = 0; i < operation_arity(&op); i++) {
            node_use *operand = &uses[op.operand[i]];
            op.operand[i] = operand->slot;
            if (operand->last_user == id && operand->slot >= SLOT_TEMPORARY) {
                spare[spare_count++] = operand->slot;
                operand->last_user = 0;
            }
        }
        if (!uses[id].slot)
            uses[id].slot = spare_count ? spare[--spare_count] : SLOT_TEMPORARY + p->temporaries++;
        if (p->temporaries > MAX_TEMPORARIES)
            return false;
        list[p->count++] = (instruction){op, uses[id].slot, uses[id].feeds_value};
    }
    return true;
}

static ife_status program_schedule(const graph *code, const node_id *jet, node_use *uses,
                                   arena *pool, program *p) {
    const int32_t needed = uses_mark(code, jet, p->outputs, uses);
    instruction *list = ARENA_NEW(pool, instruction, needed + p->outputs);
    if (!list)
        return IFE_NO_MEMORY;
    p->code = list;
    if (!slots_assign(code, uses, list, p))
        return IFE_BAD_INPUT;
    for (int32_t k = 0; k < p->outputs; k++)
        if (uses[jet[k]].slot != SLOT_JET + k)
            list[p->count++] = (instruction){
                {OP_AFFINE, 0, {uses[jet[k]].slot}, .scale = 1}, SLOT_JET + k, k == 0};
    return IFE_OK;
}

static ife_status programs_schedule(const graph *code, const node_id *jet, formula_order order,
                                    arena *pool, formula *f) {
    for (int32_t k = 0; k < ORDER_COUNT && k <= (int32_t)order; k++) {
        node_use *uses = NEW(node_use, code->count);
        if (!uses)
            return IFE_NO_MEMORY;
        f->programs[k].outputs = jet_sizes[k];
        const ife_status status = program_schedule(code, jet, uses, pool, &f->programs[k]);
        free(uses);
        TRY(status);
    }
    return IFE_OK;
}

ife_status programs_build(graph *g, node_id root, formula_order order, arena *pool, formula *f) {
    graph code;
    node_id jet[JET_COUNT] = {0};
    if (graph_start(&code))
        jets_lower(g, root, jet_sizes[order], &code, jet);
    const ife_status status =
        g->failed || code.failed ? IFE_NO_MEMORY : programs_schedule(&code, jet, order, pool, f);
    graph_free(&code);
    return status;
}
