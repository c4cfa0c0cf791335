/* [method]: the element with its own keys, the scheme and the solver. */
#include "problem/instance.h"
#include "problem/value.h"

#include <math.h>

const char *const scheme_names[4] = {"symmetric", "incomplete", "nonsymmetric", "galerkin"};
const char *const solver_names[4] = {"auto", "cholmod", "umfpack", "multigrid"};

static ife_status numbers_read(const builder *b, const section *s) {
    const entry *penalty = section_find(s, "penalty"), *tolerance = section_find(s, "tolerance");
    model *m = b->m;
    m->penalty = NAN;
    m->tolerance = 1e-10;
    if (penalty) {
        TRY(entry_numbers(b, penalty, 1, &m->penalty));
        if (m->penalty < 0)
            return REFUSE(b, penalty, "cannot be negative, but is %g", m->penalty);
    }
    if (tolerance) {
        TRY(entry_numbers(b, tolerance, 1, &m->tolerance));
        if (!(m->tolerance > 0 && m->tolerance < 1))
            return REFUSE(b, tolerance, "must be above 0 and below 1, but is %g", m->tolerance);
    }
    const entry *accuracy = section_find(s, "accuracy");
    if (accuracy && !plugin_declares(&m->element->head, "accuracy")) {
        TRY(entry_numbers(b, accuracy, 1, &m->accuracy));
        if (!(m->accuracy > 0 && m->accuracy < 1))
            return REFUSE(b, accuracy, "must be above 0 and below 1, but is %g", m->accuracy);
    }
    return IFE_OK;
}

ife_status method_build(builder *b) {
    static const char *const keys[] = {"element",   "scheme",   "penalty", "solver",
                                       "tolerance", "accuracy", NULL};
    const section *s = &b->problem->sections[SECTION_METHOD];
    const entry *element = section_find(s, "element");
    const entry fallback = {s->title, "element", .text = (char *)b->default_element};
    const ife_plugin *plugin = NULL;
    TRY(plugin_choose(b, element ? element : &fallback, IFE_PLUGIN_ELEMENT, &plugin));
    TRY(section_check_keys(b, s, keys, plugin));
    int32_t scheme = SCHEME_SYMMETRIC, solver = SOLVER_AUTO;
    TRY(entry_choice(b, section_find(s, "scheme"), scheme_names, 4, &scheme));
    TRY(entry_choice(b, section_find(s, "solver"), solver_names, 4, &solver));
    b->m->scheme = (scheme_id)scheme;
    b->m->solver = (solver_id)solver;
    b->m->element = (const ife_element *)plugin;
    b->m->element_stated = element != NULL;
    TRY(numbers_read(b, s));
    return instance_create(b, s, plugin, &b->m->element_self);
}
