/* The steps of model_build, which take one kind of section each. */
#ifndef PROBLEM_BUILDER_H
#define PROBLEM_BUILDER_H

#include "formula/formula.h"
#include "problem/problem.h"

struct model_storage {
    arena pool; /* all that the model points to */
    struct instance *instances;
};

typedef struct {
    const ife_problem *problem;
    model_purpose purpose;
    const char *default_element;
    model *m;
    closed_curve *outlines;
    arena *pool;
    formula_scope scope;
    bool any_exact;
    warning_list *warnings;
    int32_t warning_count;
    ife_error *error;
} builder;

/* In the order that they run. */
ife_status parameters_build(builder *b);
ife_status domain_build(builder *b);
ife_status method_build(builder *b);
ife_status outlines_rank(builder *b); /* also counts the materials and the boundaries */
ife_status materials_build(builder *b);
ife_status boundaries_build(builder *b);
ife_status probes_build(builder *b);

/* The curve plugin of a region or a hole. */
ife_status outline_plugin(const builder *b, const section *s, const ife_plugin **plugin);
ife_status outline_create(builder *b, const section *s, const ife_plugin *plugin, int32_t label,
                          const char *origin);
int32_t sections_of_kind(const ife_problem *problem, section_kind kind);

#endif
