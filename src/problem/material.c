/* [background] and each [region NAME]. */
#include "problem/physics.h"
#include "problem/value.h"

#include <string.h>

/* The background takes those from `beta` on. */
static const char *const region_keys[] = {
    "curve",   "outside", "value_jump", "flux_jump", "contact_resistance",
    "beta",    "source",  "exact",      "beta_xx",   "beta_xy",
    "beta_yy", NULL};
enum { FIRST_BACKGROUND_KEY = 5, FIRST_PART_KEY = 8 };

static const field_use beta_use = {.order = ORDER_GRADIENT}, data_use = {.derivable = true};

static ife_status beta_parts_read(const builder *b, const section *s, material *mat) {
    mat->tensor = true;
    for (int32_t k = 0; k < 3; k++) {
        const char *key = region_keys[FIRST_PART_KEY + k];
        const entry *e = section_find(s, key);
        if (k != 1)
            TRY(section_require(b, s, key, "a tensor needs beta_xx and beta_yy", &e));
        TRY(entry_field(b, e, beta_use, &mat->beta[k]));
    }
    return IFE_OK;
}

static ife_status beta_list_read(builder *b, const entry *e, material *mat) {
    const span text = span_of(e->text ? e->text : "");
    span list = text, item = {0};
    const int64_t count = list_count(list);
    if (count == 1)
        return entry_field(b, e, beta_use, &mat->beta[0]);
    if (count != 3)
        return list_refuse(b, e, "1 value, or the 3 of a tensor");
    mat->tensor = true;
    span tight = {0};
    for (int32_t k = 0; list_take(&list, &item); k++) {
        TRY(item_field(b, e, item, beta_use, &mat->beta[k]));
        if (k > 0 && ascii_is_digit(*item.begin) && item.begin[-1] == ',' &&
            ascii_is_digit(item.begin[-2]))
            tight = decimal_comma_find(text);
    }
    /* 1,5 + 0,5*x is a list of three. */
    if (span_length(tight) && strpbrk(text.begin, " +*/"))
        return builder_warn(b, mat->beta[0].origin,
                            "this is read as a tensor; if '%.*s' has a decimal comma, write a "
                            "decimal point instead",
                            SPAN_ARGUMENTS(tight));
    return IFE_OK;
}

static ife_status beta_check(const builder *b, const entry *e, const material *mat) {
    const ife_field *beta = mat->beta;
    if (!mat->tensor && beta->kind == FIELD_CONSTANT && beta->constant == 0)
        return REFUSE(b, e,
                      "must be positive, but is 0; for a void or a perfect insulator, cut "
                      "the area out with a [hole NAME] section");
    if (!mat->tensor && beta->kind == FIELD_CONSTANT && !(beta->constant > 0))
        return REFUSE(b, e, "must be positive, but is %g", beta->constant);
    if (mat->tensor && material_beta_is_constant(mat) &&
        !tensor_is_definite(beta[0].constant, beta[1].constant, beta[2].constant))
        return REFUSE(b, e, "the tensor bxx, bxy, byy = %g, %g, %g must be positive definite",
                      beta[0].constant, beta[1].constant, beta[2].constant);
    return IFE_OK;
}

static ife_status beta_read(builder *b, const section *s, material *mat) {
    const entry *e = NULL;
    for (int32_t k = 2; k >= 0; k--) {
        const entry *part = section_find(s, region_keys[FIRST_PART_KEY + k]);
        e = part ? part : e;
    }
    if (e && section_find(s, "beta"))
        return REFUSE(b, e, "beta is already given as a whole");
    if (e) {
        TRY(beta_parts_read(b, s, mat));
    } else {
        TRY(section_require(b, s, "beta", "the material's coefficient", &e));
        TRY(beta_list_read(b, e, mat));
    }
    return beta_check(b, e, mat);
}

static ife_status interface_read(builder *b, const section *s, int32_t index, material *mat) {
    const ife_plugin *plugin = NULL;
    TRY(outline_plugin(b, s, &plugin));
    TRY(section_check_keys(b, s, region_keys, plugin));
    TRY(entry_field(b, section_find(s, "value_jump"), data_use, &mat->value_jump));
    TRY(entry_field(b, section_find(s, "flux_jump"), data_use, &mat->flux_jump));
    const entry *resistance = section_find(s, "contact_resistance");
    TRY(entry_field(b, resistance, (field_use){0}, &mat->contact_resistance));
    if (mat->contact_resistance.constant < 0)
        return REFUSE(b, resistance, "cannot be negative, but is %g",
                      mat->contact_resistance.constant);
    return outline_create(b, s, plugin, index, mat->origin);
}

/* The word `exact` needs this material's exact solution. */
static ife_status derived_check(const builder *b, const section *s, int32_t index) {
    const material *mat = &b->m->materials[index];
    const ife_field *fields[] = {&mat->source, &mat->value_jump, &mat->flux_jump};
    for (int32_t k = 0; k < 3; k++)
        if (fields[k]->kind == FIELD_FROM_EXACT && mat->exact.kind == FIELD_ABSENT)
            return FAIL(b->error, IFE_BAD_INPUT, "%s: the word 'exact' needs a key 'exact' in [%s]",
                        fields[k]->origin, s->title);
    if (mat->source.kind == FIELD_FROM_EXACT && !physics_can_derive(b->m, index))
        return FAIL(b->error, IFE_BAD_INPUT,
                    "%s: the word 'exact' needs formulas for exact and beta, not callbacks",
                    mat->source.origin);
    return IFE_OK;
}

static ife_status material_read(builder *b, const section *s, int32_t index, material *mat) {
    const place at = section_place(b->problem, s);
    const ife_field absent = {.origin = arena_text(b->pool, span_of(at.text))};
    *mat = (material){.name = arena_text(b->pool, span_of(s->name)),
                      .origin = absent.origin,
                      .beta = {absent, absent, absent}};
    mat->source = mat->exact = mat->value_jump = mat->flux_jump = mat->contact_resistance = absent;
    if (!mat->name || !mat->origin)
        return FAIL_MEMORY(b->error);
    TRY(index ? interface_read(b, s, index, mat)
              : section_check_keys(b, s, region_keys + FIRST_BACKGROUND_KEY, NULL));
    TRY(beta_read(b, s, mat));
    TRY(entry_field(b, section_find(s, "source"), data_use, &mat->source));
    TRY(entry_field(b, section_find(s, "exact"), (field_use){.order = ORDER_HESSIAN}, &mat->exact));
    if (b->purpose != MODEL_AS_STATED) {
        mat->source = mat->exact = absent;
        field_silence(&mat->value_jump);
        field_silence(&mat->flux_jump);
    }
    return derived_check(b, s, index);
}

ife_status materials_build(builder *b) {
    model *m = b->m;
    material *materials = ARENA_NEW(b->pool, material, m->material_count);
    if (!materials)
        return FAIL_MEMORY(b->error);
    m->materials = materials;
    const material *lacking = NULL;
    const section *s = &b->problem->sections[SECTION_BACKGROUND];
    for (int32_t k = 0; k < m->material_count; k++, s++) {
        while (k > 0 && s->kind != SECTION_REGION)
            s++;
        TRY(material_read(b, s, k, &materials[k]));
        if (materials[k].exact.kind != FIELD_ABSENT)
            b->any_exact = true;
        else if (!lacking)
            lacking = &materials[k];
    }
    m->has_exact = !lacking;
    if (lacking && b->any_exact)
        return builder_warn(b, lacking->origin,
                            "'exact' is given in other materials but not here, so errors are not "
                            "measured");
    return IFE_OK;
}
