/* The curves of the regions and the holes, in the order in which they cover one another. */
#include "problem/instance.h"
#include "problem/value.h"

ife_status outline_plugin(const builder *b, const section *s, const ife_plugin **plugin) {
    const entry *e = section_find(s, "curve");
    for (int64_t k = 0; !e && k < s->count; k++) {
        spelling guess = {.word = span_of(s->entries[k].key)};
        spelling_offer(&guess, "curve");
        if (guess.nearest && entry_is_set(&s->entries[k]))
            return REFUSE(b, &s->entries[k], "unknown key in [%s]%s", s->title,
                          spelling_suggestion(&guess));
    }
    TRY(section_require(b, s, "curve", "its outline, as in curve = circle", &e));
    return plugin_choose(b, e, IFE_PLUGIN_CURVE, plugin);
}

ife_status outline_create(builder *b, const section *s, const ife_plugin *plugin, int32_t label,
                          const char *origin) {
    closed_curve *result = &b->outlines[b->m->rank[label] - 1];
    *result = (closed_curve){.origin = origin, .curve = (const ife_curve *)plugin, .label = label};
    if (!plugin_declares(plugin, "outside"))
        TRY(entry_yes_no(b, section_find(s, "outside"), &result->outside));
    return instance_create(b, s, plugin, &result->self);
}

ife_status outlines_rank(builder *b) {
    const ife_problem *problem = b->problem;
    model *m = b->m;
    m->material_count = 1 + sections_of_kind(problem, SECTION_REGION);
    m->boundary_count = SIDE_COUNT + sections_of_kind(problem, SECTION_HOLE) +
                        sections_of_kind(problem, SECTION_SHEET);
    const int32_t labels = m->material_count + m->boundary_count;
    closed_curve *outlines = ARENA_NEW(b->pool, closed_curve, labels);
    int32_t *rank = ARENA_NEW(b->pool, int32_t, labels);
    if (!outlines || !rank)
        return FAIL_MEMORY(b->error);
    m->outlines = outlines;
    b->outlines = outlines;
    m->rank = rank;
    int32_t regions = 0, surfaces = 0;
    for (const section *s = problem->sections; s < problem->sections + problem->section_count;
         s++) {
        regions += s->kind == SECTION_REGION;
        surfaces += s->kind == SECTION_HOLE || s->kind == SECTION_SHEET;
        if (s->kind != SECTION_REGION && s->kind != SECTION_HOLE)
            continue;
        const int32_t label =
            s->kind == SECTION_REGION ? regions : boundary_label(m, SIDE_COUNT + surfaces - 1);
        m->outline_count++;
        rank[label] = m->outline_count;
    }
    rank[boundary_label(m, SIDE_REMOVED)] = m->outline_count + 1;
    return IFE_OK;
}
