#include "problem/model.h"

#include "base/status.h"
#include "problem/instance.h"
#include "problem/maps.h"

int32_t sections_of_kind(const ife_problem *problem, section_kind kind) {
    int32_t count = 0;
    for (int64_t k = SECTION_REGION; k < problem->section_count; k++)
        count += problem->sections[k].kind == kind;
    return count;
}

static ife_status sections_build(builder *b) {
    const ife_problem *problem = b->problem;
    b->m->origin = arena_text(b->pool, span_of(problem->path ? problem->path : "problem"));
    if (!b->m->origin)
        return FAIL_MEMORY(b->error);
    b->m->purpose = b->purpose;
    b->m->threads = problem->threads;
    b->m->progress = problem->progress;
    b->m->progress_user = problem->progress_user;
    TRY(maps_declare(b));
    TRY(parameters_build(b));
    TRY(domain_build(b));
    TRY(maps_build(b));
    TRY(method_build(b));
    TRY(outlines_rank(b));
    TRY(materials_build(b));
    TRY(boundaries_build(b));
    return probes_build(b);
}

ife_status model_build(const ife_problem *problem, model_purpose purpose, model **result,
                       warning_list *warnings, ife_error *error) {
    return model_build_with(problem, purpose, NULL, result, warnings, error);
}

ife_status model_build_with(const ife_problem *problem, model_purpose purpose, const char *element,
                            model **result, warning_list *warnings, ife_error *error) {
    *result = NULL;
    struct {
        model m;
        struct model_storage storage;
    } *whole = memory_new(1, sizeof *whole);
    if (!whole)
        return FAIL_MEMORY(error);
    whole->m.storage = &whole->storage;
    builder b = {.problem = problem,
                 .purpose = purpose,
                 .default_element = element ? element : "q1-robust",
                 .m = &whole->m,
                 .pool = &whole->storage.pool,
                 .warnings = warnings,
                 .error = error};
    ife_status status = sections_build(&b);
    if (status == IFE_OK)
        status = instances_finish(&b);
    name_table_free(&b.scope.names);
    name_table_free(&b.scope.map_names);
    free(b.scope.values);
    if (status == IFE_OK)
        *result = &whole->m;
    else
        model_free(&whole->m);
    return status;
}

void model_free(model *m) {
    if (!m)
        return;
    instances_destroy(m->storage->instances);
    maps_free(m);
    arena_free(&m->storage->pool);
    free(m);
}
