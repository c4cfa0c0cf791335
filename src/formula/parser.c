/* Recursive descent. After a fault the next token is always TOKEN_END, so every rule unwinds. */
#include "formula/parser.h"

#include "base/text.h"
#include "formula/functions.h"
#include "formula/lexer.h"

typedef struct {
    graph *g;
    span rest;
    token next;
    const formula_scope *scope; /* NULL in the library's own formulas, which have `bound` */
    node_id bound[2];
    bool positional, refused;
    int32_t depth;
    formula_fault *fault;
} parser;

enum { TWO_OR_MORE = -1 };

/* The names and functions beyond math_functions. A function is a formula of a and b, or an
 * operation. */
static const struct builtin {
    const char *name;
    int32_t arguments;
    operation_code code;
    const char *text;
} builtins[] = {
    {"x", 0, OP_X, NULL},
    {"y", 0, OP_Y, NULL},
    {"r", 0, .text = "sqrt(x^2 + y^2)"},
    {"theta", 0, .text = "atan2(y, x)"},
    {"\u03B8", 0, .text = "atan2(y, x)"},
    {"pi", 0, OP_CONSTANT, "3.14159265358979323846"},
    {"\u03C0", 0, OP_CONSTANT, "pi"},
    {"e", 0, OP_CONSTANT, "2.71828182845904523536"},
    {"abs", 1, OP_ABS, NULL},
    {"sqrt", 1, .text = "a^0.5"},
    {"ln", 1, .text = "log(a)"},
    {"sign", 1, .text = "(a > 0) - (a < 0)"},
    {"sec", 1, .text = "1/cos(a)"},
    {"csc", 1, .text = "1/sin(a)"},
    {"cot", 1, .text = "1/tan(a)"},
    {"arcsin", 1, .text = "asin(a)"},
    {"arccos", 1, .text = "acos(a)"},
    {"arctan", 1, .text = "atan(a)"},
    {"atan2", 2, OP_ATAN2, NULL},
    {"pow", 2, OP_POW, NULL},
    {"hypot", 2, .text = "sqrt(a^2 + b^2)"},
    {"mod", 2, .text = "a - b*floor(a/b)"},
    {"min", TWO_OR_MORE, OP_MIN, NULL},
    {"max", TWO_OR_MORE, OP_MAX, NULL},
    {"if", 3, OP_SELECT, NULL},
    {0},
};

static const struct builtin *builtin_find(span name) {
    for (const struct builtin *known = builtins; known->name; known++)
        if (span_equals(name, known->name))
            return known;
    return NULL;
}

__attribute__((format(printf, 4, 5))) static node_id refuse(parser *p, const char *at, bool comma,
                                                            const char *format, ...) {
    if (!p->refused) {
        va_list arguments;
        va_start(arguments, format);
        text_vformat(p->fault->message, sizeof p->fault->message, format, arguments);
        va_end(arguments);
        p->fault->at = at;
        p->fault->comma = comma;
    }
    p->refused = true;
    p->rest.begin = p->rest.end;
    p->next.kind = TOKEN_END;
    return NODE_ZERO;
}

static node_id refuse_token(parser *p, const char *wanted) {
    const token word = p->next;
    const char *at = word.text.begin;
    if (word.kind == TOKEN_END)
        return refuse(p, at, false, "the formula ends where %s is expected", wanted);
    if (word.kind < ' ')
        return refuse(p, at, false, "the byte 0x%02X is not text", (unsigned char)*at);
    const char *hint = word.kind == '='   ? "; compare with '=='"
                       : word.kind == ';' ? "; lists take commas, and a comment needs a space first"
                                          : "";
    return refuse(p, at, word.kind == ',', "expected %s, not '%.*s'%s", wanted,
                  SPAN_ARGUMENTS(word.text), hint);
}

static token advance(parser *p) {
    const token word = p->next;
    p->next = token_take(&p->rest);
    return word;
}

static bool accept(parser *p, int32_t kind) {
    if (p->next.kind != kind)
        return false;
    advance(p);
    return true;
}

static void bracket_close(parser *p, const char *opening) {
    if (p->next.kind == TOKEN_END)
        refuse(p, opening, false, "this '(' is never closed");
    else if (!accept(p, ')'))
        refuse_token(p, "an operator or ')'");
}

/* Out of line, to keep its buffers off the stack of the recursion. */
__attribute__((noinline)) static node_id refuse_name(parser *p, span name, bool called) {
    spelling guess = {.word = name};
    for (int64_t i = 0; !called && p->scope && i < p->scope->names.capacity; i++)
        if (p->scope->names.slots[i].name)
            spelling_offer(&guess, p->scope->names.slots[i].name);
    for (int64_t i = 0; !called && p->scope && i < p->scope->map_names.capacity; i++)
        if (p->scope->map_names.slots[i].name)
            spelling_offer(&guess, p->scope->map_names.slots[i].name);
    for (const struct builtin *known = builtins; known->name; known++)
        if (called ? known->arguments != 0
                   : !known->arguments && (p->positional || known->code == OP_CONSTANT))
            spelling_offer(&guess, known->name);
    for (const math_function *f = math_functions; called && f->name; f++)
        spelling_offer(&guess, f->name);
    return refuse(p, name.begin, false, "unknown %s '%.*s'%s", called ? "function" : "name",
                  SPAN_ARGUMENTS(name), spelling_suggestion(&guess));
}

static node_id variable_parse(parser *p, span name) {
    if (!p->scope && (span_equals(name, "a") || span_equals(name, "b")))
        return p->bound[*name.begin - 'a'];
    const int64_t index = p->scope ? name_find(&p->scope->names, name) : -1;
    if (index >= 0)
        return graph_constant(p->g, p->scope->values[index]);
    const int64_t map = p->scope ? name_find(&p->scope->map_names, name) : -1;
    if (map >= 0 && !p->positional)
        return refuse(p, name.begin, false,
                      "this must be a number, so it cannot depend on the map '%.*s'",
                      SPAN_ARGUMENTS(name));
    if (map >= 0)
        return graph_map(p->g, &p->scope->maps[map], MAP_VALUE);
    const struct builtin *known = builtin_find(name);
    if (known ? known->arguments != 0 : function_find(name) >= 0)
        return refuse(p, name.begin, false, "'%.*s' is a function: its argument goes in brackets",
                      SPAN_ARGUMENTS(name));
    if (span_equals_any_case(name, "exact"))
        return refuse(p, name.begin, false,
                      "'exact' can only be the whole value of source, dirichlet, neumann, "
                      "value_jump or flux_jump, or robin's ambient value");
    if (!known)
        return refuse_name(p, name, false);
    if (known->code != OP_CONSTANT && !p->positional)
        return refuse(p, name.begin, false, "this must be a number, so it cannot depend on '%s'",
                      known->name);
    return known->text ? graph_expand(p->g, known->text, 0, 0)
                       : graph_intern(p->g, (operation){.code = (int16_t)known->code});
}

static node_id expression_parse(parser *p);

/* Returns their count. Those of min and max are combined into the first as they come. */
static int32_t arguments_parse(parser *p, const struct builtin *known, node_id arguments[3]) {
    const bool any_count = known && known->arguments == TWO_OR_MORE;
    const char *opening = advance(p).text.begin, *between_digits = NULL;
    bool spaced = false;
    int32_t count = 0;
    for (bool more = p->next.kind != ')'; more; count++) {
        const node_id argument = expression_parse(p);
        if (any_count && count > 0)
            arguments[0] = graph_binary(p->g, known->code, arguments[0], argument);
        else if (count < 3)
            arguments[count] = argument;
        const char *comma = p->next.text.begin;
        more = accept(p, ',');
        if (more && p->next.text.begin > comma + 1)
            spaced = true;
        else if (more && p->next.kind == TOKEN_NUMBER && ascii_is_digit(comma[-1]))
            between_digits = comma;
    }
    bracket_close(p, opening);
    if (any_count && spaced && between_digits)
        refuse(p, between_digits, true, "this comma is ambiguous without a space after it");
    return count;
}

static node_id call_parse(parser *p, span name) {
    const struct builtin *known = builtin_find(name);
    const int32_t function = function_find(name);
    if (function < 0 && !(known && known->arguments)) {
        if (known || (p->scope && name_find(&p->scope->names, name) >= 0))
            return refuse(p, name.end, false, "'%.*s' is not a function; is a '*' missing?",
                          SPAN_ARGUMENTS(name));
        if (p->scope && name_find(&p->scope->map_names, name) >= 0)
            return refuse(p, name.end, false,
                          "the map '%.*s' takes no arguments: its name is its value at (x, y)",
                          SPAN_ARGUMENTS(name));
        return refuse_name(p, name, true);
    }
    node_id in[3] = {0};
    const int32_t count = arguments_parse(p, known, in), wanted = known ? known->arguments : 1;
    if (wanted == TWO_OR_MORE)
        return count >= 2 ? in[0]
                          : refuse(p, name.begin, false, "%s takes 2 arguments or more, not %d",
                                   known->name, count);
    if (count != wanted)
        return refuse(p, name.begin, count > wanted, "%.*s takes %d argument%s, not %d",
                      SPAN_ARGUMENTS(name), wanted, wanted > 1 ? "s" : "", count);
    if (!known)
        return graph_function(p->g, function, in[0]);
    if (known->text)
        return graph_expand(p->g, known->text, in[0], in[1]);
    return count == 1   ? graph_abs(p->g, in[0])
           : count == 2 ? graph_binary(p->g, known->code, in[0], in[1])
                        : graph_select(p->g, in[0], in[1], in[2]);
}

static node_id primary_parse(parser *p) {
    const token word = p->next;
    if (accept(p, TOKEN_NUMBER))
        return graph_constant(p->g, word.number);
    if (accept(p, TOKEN_NAME))
        return p->next.kind == '(' ? call_parse(p, word.text) : variable_parse(p, word.text);
    if (!accept(p, '('))
        return refuse_token(p, "a number, a name or '('");
    const node_id inside = expression_parse(p);
    bracket_close(p, word.text.begin);
    return inside;
}

static node_id signed_parse(parser *p);

static node_id power_parse(parser *p) {
    const node_id base = primary_parse(p);
    if (p->next.kind == TOKEN_SUPERSCRIPT)
        return graph_power(p->g, base, advance(p).number);
    return accept(p, '^') ? graph_binary(p->g, OP_POW, base, signed_parse(p)) : base;
}

/* Every cycle of the recursion passes through here. */
static node_id nested_parse(parser *p, node_id (*rule)(parser *)) {
    if (p->depth > FORMULA_MAX_NESTING)
        return refuse(p, p->next.text.begin, false, "the formula nests deeper than the limit of %d",
                      FORMULA_MAX_NESTING);
    p->depth++;
    const node_id result = rule(p);
    p->depth--;
    return result;
}

static node_id signed_parse(parser *p) {
    double sign = 1;
    while (p->next.kind == '-' || p->next.kind == '+')
        sign = advance(p).kind == '-' ? -sign : sign;
    return graph_affine(p->g, nested_parse(p, power_parse), sign, 0);
}

static node_id product_parse(parser *p) {
    node_id left = signed_parse(p);
    while (p->next.kind == '*' || p->next.kind == '/') {
        const operation_code code = advance(p).kind == '*' ? OP_MULTIPLY : OP_DIVIDE;
        left = graph_binary(p->g, code, left, signed_parse(p));
    }
    return left;
}

static node_id sum_parse(parser *p) {
    node_id left = product_parse(p);
    while (p->next.kind == '+' || p->next.kind == '-') {
        const operation_code code = advance(p).kind == '+' ? OP_ADD : OP_SUBTRACT;
        left = graph_binary(p->g, code, left, product_parse(p));
    }
    return left;
}

static node_id negation(graph *g, node_id a) {
    return graph_binary(g, OP_EQUAL, a, NODE_ZERO);
}

static node_id comparison(graph *g, int32_t kind, node_id a, node_id b) {
    const bool greater = kind == '>' || kind == TOKEN_GREATER_EQUAL;
    const operation_code code = kind == '<' || kind == '>'                       ? OP_LESS
                                : kind == TOKEN_EQUAL || kind == TOKEN_NOT_EQUAL ? OP_EQUAL
                                                                                 : OP_LESS_EQUAL;
    const node_id holds = graph_binary(g, code, greater ? b : a, greater ? a : b);
    return kind == TOKEN_NOT_EQUAL ? negation(g, holds) : holds;
}

/* a < b < c is read as in mathematics. */
static node_id comparison_parse(parser *p) {
    node_id left = sum_parse(p), all = NODE_NONE;
    while (p->next.kind == '<' || p->next.kind == '>' ||
           (p->next.kind >= TOKEN_LESS_EQUAL && p->next.kind <= TOKEN_NOT_EQUAL)) {
        const int32_t kind = advance(p).kind;
        const node_id right = sum_parse(p), holds = comparison(p->g, kind, left, right);
        all = all == NODE_NONE ? holds : graph_select(p->g, all, holds, NODE_ZERO);
        left = right;
    }
    return all == NODE_NONE ? left : all;
}

static node_id negation_parse(parser *p) {
    return accept(p, TOKEN_NOT) ? negation(p->g, nested_parse(p, negation_parse))
                                : comparison_parse(p);
}

static node_id conjunction_parse(parser *p) {
    node_id left = negation_parse(p);
    while (accept(p, TOKEN_AND))
        left = graph_expand(p->g, "if(a, b != 0, 0)", left, negation_parse(p));
    return left;
}

static node_id expression_parse(parser *p) {
    node_id left = conjunction_parse(p);
    while (accept(p, TOKEN_OR))
        left = graph_expand(p->g, "if(a, 1, b != 0)", left, conjunction_parse(p));
    return left;
}

static node_id whole_parse(parser *p) {
    advance(p);
    const node_id result = expression_parse(p);
    if (p->next.kind == ')')
        refuse(p, p->next.text.begin, false, "this ')' closes nothing");
    else if (p->next.kind != TOKEN_END)
        refuse_token(p, "an operator such as '*'");
    return result;
}

ife_status graph_parse(graph *g, span text, const formula_scope *scope, bool positional,
                       node_id *result, formula_fault *fault) {
    parser p = {.g = g, .rest = text, .scope = scope, .positional = positional, .fault = fault};
    if (span_length(text) > FORMULA_MAX_BYTES)
        refuse(&p, text.begin, false, "the formula is longer than the limit of %d bytes",
               FORMULA_MAX_BYTES);
    *result = whole_parse(&p);
    return g->failed ? IFE_NO_MEMORY : p.refused ? IFE_BAD_INPUT : IFE_OK;
}

node_id graph_expand(graph *g, const char *text, node_id a, node_id b) {
    formula_fault fault;
    parser p = {
        .g = g, .rest = span_of(text), .bound = {a, b}, .positional = true, .fault = &fault};
    return whole_parse(&p);
}

const char *formula_name_objection(span name) {
    const token word = token_peek(name);
    if (word.kind != TOKEN_NAME || word.text.end != name.end)
        return "a name has letters, digits and '_', starts with no digit, and is not 'and', 'or' "
               "or 'not'";
    if (span_equals_any_case(name, "exact"))
        return "it stands for the exact solution";
    const struct builtin *known = builtin_find(name);
    if (!known || known->arguments || span_equals(name, "e"))
        return NULL;
    return known->code == OP_CONSTANT ? "it is built in" : "it is a coordinate in formulas";
}
