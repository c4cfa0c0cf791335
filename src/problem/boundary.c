/* The table of boundaries: [boundary] and the sides that override it, then each [hole] and
 * [sheet]. */
#include "problem/instance.h"
#include "problem/value.h"

const char *const side_names[SIDE_COUNT] = {"left", "right", "bottom", "top", "removed"};

/* The first three are in the order of condition_kind. */
#define CONDITION_KEYS "neumann", "dirichlet", "robin", "robin_h", "robin_ambient"
static const char *const keys[] = {CONDITION_KEYS, "floating", NULL};
static const char *const side_keys[] = {CONDITION_KEYS, NULL};
static const char *const hole_keys[] = {"curve", "outside", CONDITION_KEYS, "floating", NULL};
static const char *const sheet_keys[] = {"points", CONDITION_KEYS, "floating", NULL};
enum { KEY_TRANSFER = 3, KEY_AMBIENT = 4, KEY_FLOATING = 5 };

static const field_use value_use = {.derivable = true}, transfer_use = {0};

static ife_status robin_list_read(const builder *b, const entry *e, boundary_condition *condition) {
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

static ife_status robin_parts_read(const builder *b, const section *s,
                                   boundary_condition *condition) {
    const entry *transfer = NULL, *ambient = NULL;
    TRY(section_require(b, s, keys[KEY_TRANSFER], "it goes with robin_ambient", &transfer));
    TRY(section_require(b, s, keys[KEY_AMBIENT], "it goes with robin_h", &ambient));
    TRY(entry_field(b, transfer, transfer_use, &condition->transfer));
    return entry_field(b, ambient, value_use, &condition->value);
}

static ife_status floating_read(const builder *b, const entry *e, boundary_condition *condition) {
    condition->kind = CONDITION_FLOATING;
    condition->value.kind = FIELD_CONSTANT;
    return entry_numbers(b, e, 1, &condition->value.constant);
}

/* `stated` is the entry that gives the condition; NULL when the section has none. */
static ife_status condition_read(const builder *b, const section *s, const ife_plugin *plugin,
                                 boundary_condition *condition, const entry **stated) {
    int32_t key = 0;
    for (int32_t k = 0; keys[k]; k++) {
        const entry *e = section_find(s, keys[k]);
        if (!e || plugin_declares(plugin, keys[k]) || (key == KEY_TRANSFER && k == KEY_AMBIENT))
            continue;
        if (*stated)
            return REFUSE(b, e, "a %s takes one condition, and [%s] also has '%s'",
                          s->kind < SECTION_REGION ? "side" : "surface", s->title, (*stated)->key);
        *stated = e;
        key = k;
    }
    if (key == KEY_FLOATING)
        return floating_read(b, *stated, condition);
    condition->kind = key < CONDITION_ROBIN ? (condition_kind)key : CONDITION_ROBIN;
    if (condition->kind != CONDITION_ROBIN)
        return entry_field(b, *stated, value_use, &condition->value);
    TRY(key == CONDITION_ROBIN ? robin_list_read(b, *stated, condition)
                               : robin_parts_read(b, s, condition));
    if (condition->transfer.constant < 0)
        return REFUSE(b, *stated, "h cannot be negative, but is %g", condition->transfer.constant);
    /* With h = 0 the side is insulated, and must not count as anchoring the solution. */
    if (field_is_zero(&condition->transfer))
        *condition = (boundary_condition){.value.origin = condition->value.origin};
    return IFE_OK;
}

static ife_status side_condition_read(const builder *b, const section *s,
                                      boundary_condition *condition, const entry **stated) {
    const entry *floating = section_find(s, "floating");
    if (floating)
        return REFUSE(b, floating, "a side cannot float; lay a [sheet NAME] along it");
    TRY(section_check_keys(b, s, side_keys, NULL));
    return condition_read(b, s, NULL, condition, stated);
}

/* Drops the data where the model's purpose has none, and checks what remains. */
static ife_status data_settle(const builder *b, boundary_condition *condition) {
    if (b->purpose != MODEL_AS_STATED)
        field_silence(&condition->value);
    if (condition->value.kind == FIELD_FROM_EXACT && !b->any_exact)
        return FAIL(b->error, IFE_BAD_INPUT,
                    "%s: the word 'exact' needs a key 'exact' in [background] and the regions",
                    condition->value.origin);
    return IFE_OK;
}

/* ---- Sides */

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
                                   const boundary_condition *condition) {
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

static ife_status side_build(builder *b, side_id side, const boundary_condition *general,
                             boundary_condition *result) {
    const section *s = &b->problem->sections[SECTION_SIDE + side];
    const ife_field absent = {.origin = b->m->origin};
    boundary_condition own = {.value = absent, .transfer = absent};
    *result = own;
    if (side_is_periodic(b->m, side))
        result->kind = CONDITION_PERIODIC;
    const entry *e = NULL;
    TRY(side_condition_read(b, s, &own, &e));
    if (b->purpose == MODEL_PERIODIC_CELL)
        return IFE_OK;
    if (!side_takes_condition(b->m, side))
        return e ? misplaced_report(b, side, e, &own) : IFE_OK;
    if (e || general)
        *result = e ? own : *general;
    TRY(data_settle(b, result));
    if (general && s->line && !s->count)
        return builder_warn(b, section_place(b->problem, s).text,
                            "it is empty, so [boundary] holds here; neumann = 0 insulates a side");
    return IFE_OK;
}

static ife_status sides_build(builder *b, boundary *sides) {
    boundary_condition general = {.transfer.origin = b->m->origin};
    const entry *e = NULL;
    TRY(side_condition_read(b, &b->problem->sections[SECTION_BOUNDARY], &general, &e));
    bool applies = b->purpose == MODEL_PERIODIC_CELL;
    for (side_id side = 0; side < SIDE_COUNT; side++) {
        sides[side] = (boundary){.name = side_names[side], .origin = b->m->origin};
        TRY(side_build(b, side, e ? &general : NULL, &sides[side].condition));
        applies = applies || side_takes_condition(b->m, side);
    }
    if (e && !applies)
        return builder_warn(b, entry_place(b->problem, e).text,
                            "it has no effect, since every side is periodic");
    return IFE_OK;
}

/* ---- Surfaces */

/* Revolved, such a sheet would be a wire of no area, which no condition can act on. */
static bool sheet_is_on_axis(const model *m, const boundary *sheet) {
    for (int64_t k = 0; k < sheet->point_count; k++)
        if (sheet->points[k][0] != 0)
            return false;
    return side_is_axis(m, SIDE_LEFT);
}

static ife_status sheet_points_read(const builder *b, const section *s, boundary *sheet) {
    const entry *e = NULL;
    span list = {0};
    TRY(section_require(b, s, "points", "its polyline, as x1, y1, x2, y2, ...", &e));
    TRY(entry_text(b, e, &list));
    const int64_t count = list_count(list);
    if (count < 4 || count % 2)
        return list_refuse(b, e, "two points or more, as x1, y1, x2, y2, ...");
    double *numbers = ARENA_NEW(b->pool, double, count);
    if (!numbers)
        return FAIL_MEMORY(b->error);
    TRY(entry_numbers(b, e, count, numbers));
    sheet->point_count = count / 2;
    sheet->points = (const double(*)[2])numbers;
    if (sheet_is_on_axis(b->m, sheet))
        return REFUSE(b, e,
                      "the sheet lies on the axis of symmetry, where it has no area; give a wire "
                      "its radius, as a [hole]");
    for (int64_t k = 2; k < count; k++)
        if (numbers[k] != numbers[k % 2])
            return IFE_OK;
    return REFUSE(b, e, "the sheet has no length: all its points are (%g, %g)", numbers[0],
                  numbers[1]);
}

static ife_status surface_build(builder *b, const section *s, boundary *surface) {
    const bool hole = s->kind == SECTION_HOLE;
    const ife_field absent = {.origin =
                                  arena_text(b->pool, span_of(section_place(b->problem, s).text))};
    *surface = (boundary){.name = arena_text(b->pool, span_of(s->name)),
                          .origin = absent.origin,
                          .kind = hole ? BOUNDARY_HOLE : BOUNDARY_SHEET,
                          .condition = {.value = absent, .transfer = absent}};
    if (!surface->name || !surface->origin)
        return FAIL_MEMORY(b->error);
    const ife_plugin *plugin = NULL;
    if (hole)
        TRY(outline_plugin(b, s, &plugin));
    TRY(section_check_keys(b, s, hole ? hole_keys : sheet_keys, plugin));
    const int32_t label = boundary_label(b->m, (int32_t)(surface - b->m->boundaries));
    TRY(hole ? outline_create(b, s, plugin, label, surface->origin)
             : sheet_points_read(b, s, surface));
    const entry *e = NULL;
    boundary_condition *condition = &surface->condition;
    TRY(condition_read(b, s, plugin, condition, &e));
    TRY(data_settle(b, condition));
    if (b->purpose != MODEL_PERIODIC_CELL ||
        (condition->kind != CONDITION_DIRICHLET && condition->kind != CONDITION_ROBIN))
        return IFE_OK;
    *condition = (boundary_condition){.value = absent, .transfer = absent};
    return builder_warn(b, entry_place(b->problem, e).text,
                        "in a periodic cell this surface is insulated; floating = 0 would make it "
                        "a conductor");
}

ife_status boundaries_build(builder *b) {
    const ife_problem *problem = b->problem;
    boundary *table = ARENA_NEW(b->pool, boundary, b->m->boundary_count);
    if (!table)
        return FAIL_MEMORY(b->error);
    b->m->boundaries = table;
    TRY(sides_build(b, table));
    boundary *next = table + SIDE_COUNT;
    for (const section *s = problem->sections; s < problem->sections + problem->section_count; s++)
        if (s->kind == SECTION_HOLE || s->kind == SECTION_SHEET)
            TRY(surface_build(b, s, next++));
    return IFE_OK;
}
