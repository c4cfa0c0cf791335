/* [parameters]: each is evaluated after those that it names, by a depth-first walk. */
#include "problem/value.h"

typedef struct {
    enum { UNSEEN, OPEN, DONE } state;
    span unread;    /* the part of its formula that has not been searched for names */
    int64_t caller; /* the parameter that waits for this one; -1 for none */
} visit;

static ife_status names_declare(builder *b, const section *s, visit *visits) {
    for (int64_t k = 0; k < s->count; k++) {
        const entry *e = &s->entries[k];
        if (!entry_is_set(e)) {
            visits[k].state = DONE;
            continue;
        }
        const char *objection = formula_name_objection(span_of(e->key));
        if (objection)
            return REFUSE(b, e, "a parameter cannot be named '%s', so rename it: %s", e->key,
                          objection);
        TRY(entry_text(b, e, &visits[k].unread));
        if (!name_add(&b->scope.names, e->key, k))
            return FAIL_MEMORY(b->error);
    }
    return IFE_OK;
}

static ife_status cycle_refuse(const builder *b, const entry *e, const entry *named) {
    if (e == named)
        return REFUSE(b, e, "'%s' is defined by itself, which is a cycle", e->key);
    return REFUSE(b, e, "'%s' needs '%s', which in turn needs '%s': the parameters form a cycle",
                  e->key, named->key, e->key);
}

static ife_status parameter_evaluate(builder *b, const section *s, visit *visits, int64_t k) {
    visits[k].caller = -1;
    while (k >= 0) {
        visit *v = &visits[k];
        v->state = OPEN;
        span name;
        if (!formula_next_name(&v->unread, &name)) {
            TRY(entry_numbers(b, &s->entries[k], 1, &b->scope.values[k]));
            v->state = DONE;
            k = v->caller;
            continue;
        }
        const int64_t named = name_find(&b->scope.names, name);
        if (named < 0 || visits[named].state == DONE)
            continue;
        if (visits[named].state == OPEN)
            return cycle_refuse(b, &s->entries[k], &s->entries[named]);
        visits[named].caller = k;
        k = named;
    }
    return IFE_OK;
}

ife_status parameters_build(builder *b) {
    const section *s = &b->problem->sections[SECTION_PARAMETERS];
    b->scope.values = NEW(double, s->count);
    visit *visits = NEW(visit, s->count);
    ife_status status =
        b->scope.values && visits ? names_declare(b, s, visits) : FAIL_MEMORY(b->error);
    for (int64_t k = 0; status == IFE_OK && k < s->count; k++)
        if (visits[k].state == UNSEEN)
            status = parameter_evaluate(b, s, visits, k);
    free(visits);
    return status;
}
