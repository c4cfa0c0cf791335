#include "formula/formula.h"

#include "base/status.h"
#include "base/text.h"
#include "formula/lexer.h"
#include "formula/parser.h"
#include "formula/program.h"

/* Most formulas, and all of a long list of points, are plain numbers that need no graph. */
static bool literal_read(span text, double *value) {
    token word = token_take(&text);
    const bool negative = word.kind == '-';
    if (negative)
        word = token_take(&text);
    *value = negative ? 0 - word.number : word.number;
    return word.kind == TOKEN_NUMBER && token_take(&text).kind == TOKEN_END;
}

/* Without a pool, the formula may not depend on position. */
static ife_status graph_compile(graph *g, span text, const formula_scope *scope,
                                formula_order order, arena *pool, formula **result,
                                double *constant, formula_fault *fault) {
    node_id root = NODE_ZERO;
    if (!graph_start(g))
        return IFE_NO_MEMORY;
    TRY(graph_parse(g, text, scope, pool != NULL, &root, fault));
    if (graph_is_constant(g, root, constant))
        return IFE_OK;
    *constant = 0;
    *result = ARENA_NEW(pool, formula, 1);
    const ife_status status =
        *result ? programs_build(g, root, order, pool, *result) : IFE_NO_MEMORY;
    if (status == IFE_BAD_INPUT) {
        *fault = (formula_fault){.at = text.begin};
        text_format(fault->message, sizeof fault->message,
                    "the formula needs more than the limit of %d intermediate results at once",
                    MAX_TEMPORARIES);
    }
    return status;
}

ife_status formula_compile(span text, const formula_scope *scope, formula_order order, arena *pool,
                           formula **result, double *constant, formula_fault *fault) {
    *result = NULL;
    if (literal_read(text, constant))
        return IFE_OK;
    graph g;
    const ife_status status = graph_compile(&g, text, scope, order, pool, result, constant, fault);
    graph_free(&g);
    return status;
}

ife_status formula_number(span text, const formula_scope *scope, double *value,
                          formula_fault *fault) {
    formula *none = NULL;
    return formula_compile(text, scope, ORDER_VALUE, NULL, &none, value, fault);
}

map_set formula_maps(const formula *f) {
    const program *p = &f->programs[ORDER_VALUE];
    map_set used = 0;
    for (const instruction *step = p->code; step < p->code + p->count; step++)
        if (step->op.code == OP_MAP)
            used |= (map_set)1 << step->op.map->index;
    return used;
}

bool formula_is_pixelwise(const formula *f) {
    const program *p = &f->programs[ORDER_VALUE];
    for (const instruction *step = p->code; step < p->code + p->count; step++) {
        const operation *op = &step->op;
        if (op->code == OP_MAP && op->map->interpolate)
            return false;
        for (int32_t i = 0; op->code != OP_MAP && i < operation_arity(op); i++)
            if (op->operand[i] == SLOT_X || op->operand[i] == SLOT_Y)
                return false;
    }
    return true;
}

bool formula_next_name(span *text, span *name) {
    for (token word = token_take(text); word.kind != TOKEN_END; word = token_take(text))
        if (word.kind == TOKEN_NAME && token_peek(*text).kind != '(') {
            *name = word.text;
            return true;
        }
    return false;
}
