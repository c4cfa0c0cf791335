#include "problem/maps.h"

#include "problem/instance.h"
#include "problem/map_section.h"
#include "problem/value.h"
#include "raster/raster.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Lengths that agree to this fraction are taken to be equal, as users type rounded numbers. */
static const double SAME_LENGTH = 1e-9;
/* Likewise, of a cell or a pixel. */
static const double ON_A_LINE = 1e-6;

ife_status maps_declare(builder *b) {
    const ife_problem *problem = b->problem;
    b->m->maps = ARENA_NEW(b->pool, formula_map, problem->map_count);
    if (!b->m->maps)
        return FAIL_MEMORY(b->error);
    b->m->map_count = (int32_t)problem->map_count;
    b->scope.maps = b->m->maps;
    for (int32_t k = 0; k < b->m->map_count; k++) {
        b->m->maps[k].index = k;
        if (!name_add(&b->scope.map_names, problem->maps[k].stated.name, k))
            return FAIL_MEMORY(b->error);
    }
    return IFE_OK;
}

void maps_free(model *m) {
    for (int32_t k = 0; k < m->map_count; k++)
        map_free(&m->maps[k]);
}

static ife_status page_read(const builder *b, const entry *e, int64_t *page) {
    double number = 0;
    if (!e)
        return IFE_OK;
    TRY(entry_numbers(b, e, 1, &number));
    if (number < 1 || number > INT32_MAX || number != floor(number))
        return REFUSE(b, e, "pages are whole numbers from 1, and %g is not", number);
    *page = (int64_t)number;
    return IFE_OK;
}

typedef struct {
    builder *b;
    place at;
    ife_status status;
} warning_relay;

static void warning_pass(void *user, const char *message) {
    warning_relay *relay = user;
    if (relay->status == IFE_OK)
        relay->status = builder_warn(relay->b, relay->at.text, "%s", message);
}

static ife_status file_read(builder *b, const section *s, formula_map *map) {
    const entry *e = NULL;
    TRY(section_require(b, s, "file", "a .npy array, a table, or a PNG or TIFF picture", &e));
    warning_relay relay = {.b = b, .at = entry_place(b->problem, e)};
    raster_request request = {.warn = warning_pass, .user = &relay};
    TRY(entry_path(b, e, &request.path));
    TRY(page_read(b, section_find(s, "page"), &request.page));
    raster pixels;
    ife_error cause;
    const ife_status status = raster_read(&request, &pixels, &cause);
    if (status != IFE_OK)
        return FAIL(b->error, status, "%s: %s", relay.at.text, cause.message);
    /* A palette of greys is how some programs pack a grey PNG. */
    const bool packed = pixels.palette && pixels.format == RASTER_PNG && !pixels.coloured;
    for (int64_t i = 0; packed && i < pixels.width * pixels.height; i++)
        pixels.values[i] = pixels.palette[(int32_t)pixels.values[i]];
    const bool mixed = pixels.coloured && !pixels.palette;
    map->axes[0].count = pixels.width;
    map->axes[1].count = pixels.height;
    map->values = pixels.values;
    pixels.values = NULL;
    raster_free(&pixels);
    TRY(relay.status);
    if (mixed)
        return builder_warn(b, relay.at.text,
                            "%s is in colour, so its values are 0.299 R + 0.587 G + 0.114 B; a "
                            "plot's colour scale cannot be read back",
                            request.path);
    return IFE_OK;
}

static ife_status array_copy(const builder *b, const struct map_section *stated, formula_map *map) {
    const entry *page = section_find(&stated->stated, "page");
    if (page)
        return REFUSE(b, page, "this map was given as an array, which has no pages");
    const int64_t count = stated->columns * stated->rows;
    map->values = NEW(double, count);
    if (!map->values)
        return FAIL_MEMORY(b->error);
    memcpy(map->values, stated->values, (size_t)count * sizeof *map->values);
    map->axes[0].count = stated->columns;
    map->axes[1].count = stated->rows;
    return IFE_OK;
}

static ife_status missing_fill(const builder *b, const entry *e, formula_map *map) {
    double value = 0;
    if (!e)
        return IFE_OK;
    TRY(entry_numbers(b, e, 1, &value));
    for (int64_t i = 0; i < map->axes[0].count * map->axes[1].count; i++)
        map->values[i] = isnan(map->values[i]) ? value : map->values[i];
    return IFE_OK;
}

/* An end that is meant to lie on a grid line is put there, or every cell would hold a sliver. */
static double end_snapped(double end, double pixel, ife_interval domain, int64_t cells) {
    const double h = (domain.high - domain.low) / (double)cells;
    const double line = domain.low + round((end - domain.low) / h) * h;
    return fabs(line - end) <= ON_A_LINE * fmin(pixel, h) ? line : end;
}

/* Along a periodic direction, a map that spans one period repeats. */
static ife_status axis_read(const builder *b, const section *s, int32_t along, map_axis *axis) {
    const ife_interval domain = along ? b->m->domain.y : b->m->domain.x;
    const entry *e = section_find(s, along ? "y" : "x");
    double ends[2] = {domain.low, domain.high};
    if (e) {
        TRY(entry_numbers(b, e, 2, ends));
        if (!(ends[0] < ends[1]))
            return REFUSE(b, e,
                          "the first end must be less than the second, but they are %g and %g",
                          ends[0], ends[1]);
        const double pixel = (ends[1] - ends[0]) / (double)axis->count;
        if (!isnormal(pixel) || pixel < 1024 * DBL_EPSILON * fmax(-ends[0], ends[1]))
            return REFUSE(b, e, "pixels of width %g are lost in round-off", pixel);
        for (int32_t k = 0; k < 2; k++)
            ends[k] = end_snapped(ends[k], pixel, domain, along ? b->m->ny : b->m->nx);
    }
    const double length = ends[1] - ends[0], period = domain.high - domain.low;
    axis->extent = (ife_interval){ends[0], ends[1]};
    axis->density = (double)axis->count / length;
    axis->repeats = b->m->periodic[along] && fabs(length - period) <= SAME_LENGTH * period;
    return IFE_OK;
}

static ife_status beyond_read(const builder *b, const entry *e, formula_map *map) {
    span text = {0};
    TRY(entry_text(b, e, &text));
    if (span_equals_any_case(text, "repeat")) {
        const ife_box *d = &b->m->domain;
        const double columns = (d->x.high - d->x.low) * map->axes[0].density;
        const double rows = (d->y.high - d->y.low) * map->axes[1].density;
        if (fmax(columns, 1) * fmax(rows, 1) > MAX_PIXELS)
            return REFUSE(b, e, "repeated, the map has %.3g x %.3g pixels; the limit is %d in all",
                          columns, rows, MAX_PIXELS);
        map->axes[0].repeats = true;
        map->axes[1].repeats = true;
    } else if (!span_equals_any_case(text, "nearest")) {
        map->has_beyond = true;
        return entry_numbers(b, e, 1, &map->beyond);
    }
    return IFE_OK;
}

static bool axis_covers(const map_axis *axis, ife_interval range) {
    const double slack = SAME_LENGTH * (range.high - range.low);
    return axis->repeats ||
           (axis->extent.low <= range.low + slack && axis->extent.high >= range.high - slack);
}

static ife_status map_build(builder *b, const struct map_section *stated, formula_map *map) {
    static const char *const keys[] = {"file",        "page",   "x",       "y",
                                       "interpolate", "beyond", "missing", NULL};
    static const char *const answers[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    const section *s = &stated->stated;
    const place at = section_place(b->problem, s);
    map->origin = arena_text(b->pool, span_of(at.text));
    if (!map->origin)
        return FAIL_MEMORY(b->error);
    TRY(section_check_keys(b, s, keys, NULL));
    int32_t answer = 0;
    TRY(entry_choice(b, section_find(s, "interpolate"), answers, 8, &answer));
    map->interpolate = answer % 2;
    TRY(stated->values && !section_find(s, "file") ? array_copy(b, stated, map)
                                                   : file_read(b, s, map));
    TRY(missing_fill(b, section_find(s, "missing"), map));
    if (!map_pack(map))
        return FAIL_MEMORY(b->error);
    TRY(axis_read(b, s, 0, &map->axes[0]));
    TRY(axis_read(b, s, 1, &map->axes[1]));
    if (name_find(&b->scope.names, span_of(s->name)) >= 0)
        TRY(builder_warn(b, at.text, "in formulas '%s' is the parameter, and not this map",
                         s->name));
    const entry *beyond = section_find(s, "beyond");
    if (beyond)
        return beyond_read(b, beyond, map);
    if (axis_covers(&map->axes[0], b->m->domain.x) && axis_covers(&map->axes[1], b->m->domain.y))
        return IFE_OK;
    return builder_warn(b, at.text,
                        "it does not cover the domain, and its outermost pixels carry on beyond "
                        "it; say `beyond = nearest` if that is meant, or `repeat`, or a number");
}

ife_status maps_build(builder *b) {
    for (int32_t k = 0; k < b->m->map_count; k++)
        TRY(map_build(b, &b->problem->maps[k], &b->m->maps[k]));
    return IFE_OK;
}
