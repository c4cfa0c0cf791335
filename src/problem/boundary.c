/* [boundary], and the sections of the sides that override it. */
#include "problem/value.h"

const char *const side_names[SIDE_COUNT] = {"left", "right", "bottom", "top", "removed"};

/* The first three are in the order of condition_kind. */
static const char *const keys[] = {"neumann", "dirichlet",     "robin",
                                   "robin_h", "robin_ambient", NULL};
enum { KEY_TRANSFER = 3, KEY_AMBIENT = 4 };

static const field_use value_use = {.derivable = true}, transfer_use = {0};

static ife_status robin_list_read(const builder *b, const entry *e, side_condition *condition) {
    if (e->callback)
        return REFUSE(b, e, "callbacks go to the keys robin_h and robin_ambient");
    span list = {0}, transfer = {0}, ambient = {0};
    TRY(entry_text(b, e, &list));
    if (list_count(list) != 2)
        return list_refuse(b, e, "2 values, h and the ambient value");
    list_take(&list, &transfer);
    list_take(&list, &ambient);
    TRY(item_field(b, e, transfer, transfer_use, &condition->transfer));
    return item_field(b, e, ambient, value_use, &condition->value);
}

static ife_status robin_parts_read(const builder *b, const section *s, side_condition *condition) {
    const entry *transfer = NULL, *ambient = NULL;
    TRY(section_require(b, s, keys[KEY_TRANSFER], "it goes with robin_ambient", &transfer));
    TRY(section_require(b, s, keys[KEY_AMBIENT], "it goes with robin_h", &ambient));
    TRY(entry_field(b, transfer, transfer_use, &condition->transfer));
    return entry_field(b, ambient, value_use, &condition->value);
}

/* `stated` is the entry that gives the condition; NULL when the section has none. */
static ife_status condition_read(const builder *b, const section *s, side_condition *condition,
                                 const entry **stated) {
    TRY(section_check_keys(b, s, keys, NULL));
    int32_t key = 0;
    for (int32_t k = 0; keys[k]; k++) {
        const entry *e = section_find(s, keys[k]);
        if (!e || (key == KEY_TRANSFER && k == KEY_AMBIENT))
            continue;
        if (*stated)
            return REFUSE(b, e, "a side takes one condition, and [%s] also has '%s'", s->title,
                          (*stated)->key);
        *stated = e;
        key = k;
    }
    condition->kind = key < CONDITION_ROBIN ? (condition_kind)key : CONDITION_ROBIN;
    if (condition->kind != CONDITION_ROBIN)
        return entry_field(b, *stated, value_use, &condition->value);
    TRY(key == CONDITION_ROBIN ? robin_list_read(b, *stated, condition)
                               : robin_parts_read(b, s, condition));
    if (condition->transfer.constant < 0)
        return REFUSE(b, *stated, "h cannot be negative, but is %g", condition->transfer.constant);
    /* With h = 0 the side is insulated, and must not count as anchoring the solution. */
    if (field_is_zero(&condition->transfer))
        *condition = (side_condition){.value.origin = condition->value.origin};
    return IFE_OK;
}

static bool side_is_periodic(const model *m, side_id side) {
    return side != SIDE_REMOVED && m->periodic[side / 2];
}

static bool side_is_axis(const model *m, side_id side) {
    return side == SIDE_LEFT && m->axisymmetric && m->domain.x.low == 0;
}

static bool side_takes_condition(const model *m, side_id side) {
    return side == SIDE_REMOVED ? m->removed_count > 0
                                : !side_is_periodic(m, side) && !side_is_axis(m, side);
}

/* A condition that is stated for a side which takes none. */
static ife_status misplaced_report(builder *b, side_id side, const entry *e,
                                   const side_condition *condition) {
    if (side_is_periodic(b->m, side))
        return REFUSE(b, e, "the %s side is periodic, so it takes no condition", side_names[side]);
    if (side == SIDE_REMOVED)
        return builder_warn(b, entry_place(b->problem, e).text,
                            "it has no effect, since [domain] removes nothing");
    const bool no_flux =
        field_is_zero(&condition->value) || condition->value.kind == FIELD_FROM_EXACT;
    if (condition->kind == CONDITION_NEUMANN && no_flux)
        return IFE_OK;
    return REFUSE(b, e, "the left side is the axis of symmetry, where only neumann = 0 can hold");
}

static ife_status side_build(builder *b, side_id side, const side_condition *general) {
    const section *s = &b->problem->sections[SECTION_SIDE + side];
    const ife_field absent = {.origin = b->m->origin};
    side_condition own = {.value = absent, .transfer = absent}, *result = &b->m->sides[side];
    *result = own;
    if (side_is_periodic(b->m, side))
        result->kind = CONDITION_PERIODIC;
    const entry *e = NULL;
    TRY(condition_read(b, s, &own, &e));
    if (b->purpose == MODEL_PERIODIC_CELL)
        return IFE_OK;
    if (!side_takes_condition(b->m, side))
        return e ? misplaced_report(b, side, e, &own) : IFE_OK;
    if (e || general)
        *result = e ? own : *general;
    if (result->value.kind == FIELD_FROM_EXACT && !b->any_exact)
        return FAIL(b->error, IFE_BAD_INPUT,
                    "%s: the word 'exact' needs a key 'exact' in [background] and the regions",
                    result->value.origin);
    if (general && s->line && !s->count)
        return builder_warn(b, section_place(b->problem, s).text,
                            "it is empty, so [boundary] holds here; neumann = 0 insulates a side");
    return IFE_OK;
}

ife_status boundary_build(builder *b) {
    side_condition general = {.transfer.origin = b->m->origin};
    const entry *e = NULL;
    TRY(condition_read(b, &b->problem->sections[SECTION_BOUNDARY], &general, &e));
    bool applies = b->purpose == MODEL_PERIODIC_CELL;
    for (side_id side = 0; side < SIDE_COUNT; side++) {
        TRY(side_build(b, side, e ? &general : NULL));
        applies = applies || side_takes_condition(b->m, side);
    }
    if (e && !applies)
        return builder_warn(b, entry_place(b->problem, e).text,
                            "it has no effect, since every side is periodic");
    return IFE_OK;
}
