/* The points at which a problem's solutions report u. */
#include "problem/value.h"

#include <math.h>

ife_status ife_problem_set_probes(ife_problem *problem, const ife_probes *probes,
                                  const char *const *regions, ife_error *error) {
    const int64_t count = probes ? probes->count : 0;
    if (count < 0)
        return FAIL(error, IFE_BAD_INPUT, "the number of probes is negative");
    stated_probe *stated = NEW(stated_probe, count);
    for (int64_t k = 0; stated && k < count; k++) {
        const char *region = regions ? regions[k] : NULL;
        stated[k] =
            (stated_probe){{probes->x[k], probes->y[k]},
                           region ? arena_text(&problem->names, span_trim(span_of(region))) : NULL};
        if (region && !stated[k].region) {
            free(stated);
            stated = NULL;
        }
    }
    if (!stated)
        return FAIL_MEMORY(error);
    free(problem->probes);
    problem->probes = stated;
    problem->probe_count = count;
    return IFE_OK;
}

static ife_status region_find(const builder *b, const stated_probe *probe, int32_t *index) {
    spelling guess = {.word = span_of(probe->region)};
    for (*index = 0; *index < b->m->material_count; ++*index) {
        if (span_equals_any_case(guess.word, b->m->materials[*index].name))
            return IFE_OK;
        spelling_offer(&guess, b->m->materials[*index].name);
    }
    return FAIL(b->error, IFE_BAD_INPUT, "%s has no region '%s' for the probe at (%g, %g)%s",
                b->m->origin, probe->region, probe->at[0], probe->at[1], spelling_choices(&guess));
}

ife_status probes_build(builder *b) {
    probe_point *probes = ARENA_NEW(b->pool, probe_point, b->problem->probe_count);
    if (!probes)
        return FAIL_MEMORY(b->error);
    b->m->probes = probes;
    b->m->probe_count = b->problem->probe_count;
    for (int64_t k = 0; k < b->m->probe_count; k++) {
        const stated_probe *stated = &b->problem->probes[k];
        probes[k] = (probe_point){{stated->at[0], stated->at[1]}, -1};
        if (stated->region)
            TRY(region_find(b, stated, &probes[k].material));
    }
    return IFE_OK;
}
