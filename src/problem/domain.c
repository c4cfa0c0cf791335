/* [domain]: the box, its grid, and the rectangles that are removed from it. */
#include "problem/value.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MAX_REMOVED = 10000, MAX_LEVELS = 1000, LONGEST_SPLIT = 200 };

static ife_status extent_read(const builder *b, const section *s, const char *key,
                              ife_interval *extent) {
    const entry *e = NULL;
    double ends[2] = {0};
    TRY(section_require(b, s, key, "the domain's two ends along that axis", &e));
    TRY(entry_numbers(b, e, 2, ends));
    if (!(ends[0] < ends[1]))
        return REFUSE(b, e, "the first end must be less than the second, but they are %g and %g",
                      ends[0], ends[1]);
    /* Beyond this, the fourth powers of lengths in an error norm leave the range of a double. */
    if (ends[1] - ends[0] < 1e-60 || fmax(-ends[0], ends[1]) > 1e60)
        return REFUSE(b, e, "lengths must lie between 1e-60 and 1e60; choose other units");
    *extent = (ife_interval){ends[0], ends[1]};
    return IFE_OK;
}

static ife_status number_try(const builder *b, span text, bool *valid) {
    formula_fault fault;
    double number = 0;
    const ife_status status = formula_number(text, &b->scope, &number, &fault);
    *valid = status == IFE_OK;
    return status == IFE_NO_MEMORY ? FAIL_MEMORY(b->error) : IFE_OK;
}

/* Splits NXxNY at the one x that has a formula on either side, unless the whole is a formula.
 * A multiplication sign always splits. */
static ife_status cells_split(const builder *b, const entry *e, span text, span parts[2]) {
    static const char times[] = "\u00D7";
    const char *sign = strstr(text.begin, times);
    parts[0] = span_trim((span){text.begin, sign ? sign : text.end});
    parts[1] = sign ? span_trim((span){sign + strlen(times), text.end}) : text;
    bool whole = false, found = false;
    TRY(number_try(b, text, &whole));
    if (sign || whole || span_length(text) > LONGEST_SPLIT)
        return IFE_OK;
    for (const char *c = text.begin; c < text.end; c++) {
        const span left = span_trim((span){text.begin, c});
        const span right = span_trim((span){c + 1, text.end});
        bool valid = ascii_lower(*c) == 'x';
        if (valid)
            TRY(number_try(b, left, &valid));
        if (valid)
            TRY(number_try(b, right, &valid));
        if (!valid)
            continue;
        if (found)
            return REFUSE(b, e, "'%s' splits in more than one way; write NX, NY", e->text);
        found = true;
        parts[0] = left;
        parts[1] = right;
    }
    return IFE_OK;
}

static ife_status count_read(const builder *b, const entry *e, span item, ife_interval extent,
                             int64_t *count) {
    double number = 0;
    TRY(item_number(b, e, item, &number));
    const double whole = round(number);
    if (whole < 1 || fabs(number - whole) > 1e-12 * whole)
        return REFUSE(b, e, "a count of cells is a whole number of at least 1, not %.13g", number);
    if (whole > MAX_CELLS_A_SIDE)
        return FAIL(b->error, IFE_TOO_LARGE,
                    "%s: a grid of %.13g cells a side would not fit in memory (the limit is %d)",
                    entry_place(b->problem, e).text, whole, MAX_CELLS_A_SIDE);
    const double width = (extent.high - extent.low) / whole;
    if (width < 1024 * DBL_EPSILON * fmax(-extent.low, extent.high))
        return REFUSE(b, e,
                      "cells of width %g are lost in round-off at a distance of %g from the "
                      "origin; move the origin nearer",
                      width, fmax(-extent.low, extent.high));
    *count = (int64_t)whole;
    return IFE_OK;
}

static ife_status cells_read(const builder *b, const section *s) {
    const entry *e = NULL;
    span text = {0}, parts[2] = {{0}};
    TRY(section_require(b, s, "cells", "N or NXxNY", &e));
    TRY(entry_text(b, e, &text));
    const int64_t count = list_count(text);
    const span tight = decimal_comma_find(text);
    if (count > 2)
        return list_refuse(b, e, "1 or 2 counts, as in 80, 80x40 or '80, 40'");
    if (count == 2 && span_length(tight) == strlen("1,280") && tight.begin[1] == ',')
        return REFUSE(b, e, "'%s' may have a thousands separator; write N or NXxNY", text.begin);
    if (count == 1)
        TRY(cells_split(b, e, text, parts));
    for (int32_t k = 0; count == 2 && k < 2; k++)
        list_take(&text, &parts[k]);
    TRY(count_read(b, e, parts[0], b->m->domain.x, &b->m->nx));
    return count_read(b, e, parts[1], b->m->domain.y, &b->m->ny);
}

static ife_status periodic_read(const builder *b, const entry *e) {
    static const char *const words[] = {"x", "y", "no", "none"};
    span list = {0}, item = {0};
    if (!e)
        return IFE_OK;
    TRY(entry_text(b, e, &list));
    while (list_take(&list, &item)) {
        int32_t choice = 0;
        TRY(item_choice(b, e, item, words, 4, &choice));
        if (choice < 2)
            b->m->periodic[choice] = true;
        else if (strchr(e->text, ','))
            return REFUSE(b, e, "'%s' cannot be part of a list", words[choice]);
    }
    return IFE_OK;
}

static ife_status axisymmetric_read(const builder *b, const entry *e) {
    TRY(entry_yes_no(b, e, &b->m->axisymmetric));
    if (!b->m->axisymmetric)
        return IFE_OK;
    if (b->m->domain.x.low < 0)
        return REFUSE(b, e, "x is the radius, which cannot be negative, but it starts at %g",
                      b->m->domain.x.low);
    if (b->m->periodic[0])
        return REFUSE(b, e, "x is the radius, which cannot be periodic");
    if (b->purpose == MODEL_PERIODIC_CELL)
        return REFUSE(b, e, "an axisymmetric domain is not a periodic cell: it has no tensor");
    return IFE_OK;
}

/* The grid line at a coordinate; one beyond the domain counts as the side. */
static ife_status grid_line(const builder *b, const entry *e, int32_t axis, double at,
                            int64_t *line) {
    const ife_interval extent = axis ? b->m->domain.y : b->m->domain.x;
    const double cells = (double)(axis ? b->m->ny : b->m->nx);
    const double width = (extent.high - extent.low) / cells;
    const double position = fmin(fmax((at - extent.low) / width, 0), cells);
    const double rounding = 8 * DBL_EPSILON * fmax(-extent.low, extent.high) / width;
    if (fabs(position - round(position)) > 1e-6 + rounding)
        return REFUSE(b, e,
                      "%c = %.12g is not on a grid line: with %lldx%lld cells, the nearest are "
                      "%.12g and %.12g",
                      axis ? 'y' : 'x', at, (long long)b->m->nx, (long long)b->m->ny,
                      extent.low + floor(position) * width, extent.low + ceil(position) * width);
    *line = (int64_t)round(position);
    return IFE_OK;
}

static ife_status range_read(const builder *b, const entry *e, cell_range *range) {
    double at[4] = {0};
    int64_t lines[4] = {0};
    TRY(entry_numbers(b, e, 4, at));
    if (!(at[0] < at[1] && at[2] < at[3]))
        return REFUSE(b, e, "expected x0, x1, y0, y1 with x0 < x1 and y0 < y1, not %g, %g, %g, %g",
                      at[0], at[1], at[2], at[3]);
    for (int32_t k = 0; k < 4; k++)
        TRY(grid_line(b, e, k / 2, at[k], &lines[k]));
    if (lines[0] == lines[1] || lines[2] == lines[3])
        return REFUSE(b, e, "the rectangle covers no cell of the domain");
    *range = (cell_range){lines[0], lines[1], lines[2], lines[3]};
    return IFE_OK;
}

static int range_compare(const void *first, const void *second) {
    const cell_range *a = first, *c = second;
    return (a->j0 > c->j0) - (a->j0 < c->j0);
}

/* The ranges are sorted by their first row. */
static bool column_remains(const model *m, int64_t i) {
    int64_t covered = 0;
    for (int64_t k = 0; k < m->removed_count && m->removed[k].j0 <= covered; k++)
        if (m->removed[k].i0 <= i && i < m->removed[k].i1 && m->removed[k].j1 > covered)
            covered = m->removed[k].j1;
    return i < m->nx && covered < m->ny;
}

/* The leftmost cell that remains is in the first column, or just after a range. */
static bool any_cell_remains(const model *m) {
    bool remains = column_remains(m, 0);
    for (int64_t k = 0; !remains && k < m->removed_count; k++)
        remains = column_remains(m, m->removed[k].i1);
    return remains;
}

static bool removed_fit(const builder *quiet, const section *s, int32_t axis) {
    for (const entry *e = s->entries; e < s->entries + s->count; e++) {
        double at[4] = {0};
        int64_t line = 0;
        if (!entry_is_set(e) || strcmp(e->key, "remove") != 0 ||
            entry_numbers(quiet, e, 4, at) != IFE_OK)
            continue;
        for (int32_t k = 2 * axis; k < 2 * axis + 2; k++)
            if (grid_line(quiet, e, axis, at[k], &line) != IFE_OK)
                return false;
    }
    return true;
}

/* With an accuracy the grid is only a start, so it takes the next count whose lines fit. */
static void fit_cells_to_removed(const builder *b, const section *s) {
    enum { MOST_ADDED = 200 };
    ife_error ignored;
    builder quiet = *b;
    quiet.error = &ignored;
    for (int32_t axis = 0; axis < 2; axis++) {
        int64_t *cells = axis ? &b->m->ny : &b->m->nx;
        const int64_t stated = *cells;
        while (*cells <= stated + MOST_ADDED && !removed_fit(&quiet, s, axis))
            ++*cells;
        if (*cells > stated + MOST_ADDED)
            *cells = stated;
    }
}

static ife_status removed_read(const builder *b, const section *s) {
    cell_range *ranges = ARENA_NEW(b->pool, cell_range, s->count);
    if (!ranges)
        return FAIL_MEMORY(b->error);
    b->m->removed = ranges;
    if (section_find(&b->problem->sections[SECTION_METHOD], "accuracy"))
        fit_cells_to_removed(b, s);
    const entry *last = NULL;
    for (int64_t k = 0; k < s->count; k++) {
        if (!entry_is_set(&s->entries[k]) || strcmp(s->entries[k].key, "remove") != 0)
            continue;
        last = &s->entries[k];
        if (b->m->removed_count == MAX_REMOVED)
            return REFUSE(b, last, "there are more rectangles than the limit of %d", MAX_REMOVED);
        TRY(range_read(b, last, &ranges[b->m->removed_count++]));
    }
    qsort(ranges, (size_t)b->m->removed_count, sizeof *ranges, range_compare);
    return !last || any_cell_remains(b->m) ? IFE_OK
                                           : REFUSE(b, last, "this removes the whole domain");
}

static ife_status request_read(const builder *b, const entry *e, refine_request *request) {
    double numbers[3] = {0};
    TRY(entry_numbers(b, e, 3, numbers));
    const ife_box *box = &b->m->domain;
    const double slack = 1e-12 * fmax(box->x.high - box->x.low, box->y.high - box->y.low);
    if (numbers[0] < box->x.low - slack || numbers[0] > box->x.high + slack ||
        numbers[1] < box->y.low - slack || numbers[1] > box->y.high + slack)
        return REFUSE(b, e, "the point (%g, %g) is outside the domain", numbers[0], numbers[1]);
    if (numbers[2] < 0 || numbers[2] > MAX_LEVELS || numbers[2] != floor(numbers[2]))
        return REFUSE(b, e, "the number of levels is a whole number from 0 to %d, not %g",
                      MAX_LEVELS, numbers[2]);
    *request = (refine_request){{numbers[0], numbers[1]},
                                (int32_t)numbers[2],
                                arena_text(b->pool, span_of(entry_place(b->problem, e).text))};
    return request->origin ? IFE_OK : FAIL_MEMORY(b->error);
}

static ife_status refine_read(const builder *b, const section *s) {
    refine_request *requests = ARENA_NEW(b->pool, refine_request, s->count);
    if (!requests)
        return FAIL_MEMORY(b->error);
    b->m->refine = requests;
    for (const entry *e = s->entries; e < s->entries + s->count; e++)
        if (entry_is_set(e) && strcmp(e->key, "refine") == 0)
            TRY(request_read(b, e, &requests[b->m->refine_count++]));
    return IFE_OK;
}

ife_status domain_build(builder *b) {
    static const char *const keys[] = {"x",      "y", "cells", "remove", "periodic", "axisymmetric",
                                       "refine", NULL};
    const section *s = &b->problem->sections[SECTION_DOMAIN];
    TRY(section_check_keys(b, s, keys, NULL));
    TRY(extent_read(b, s, "x", &b->m->domain.x));
    TRY(extent_read(b, s, "y", &b->m->domain.y));
    TRY(cells_read(b, s));
    TRY(periodic_read(b, section_find(s, "periodic")));
    TRY(axisymmetric_read(b, section_find(s, "axisymmetric")));
    if (b->purpose == MODEL_PERIODIC_CELL)
        b->m->periodic[0] = b->m->periodic[1] = true;
    TRY(refine_read(b, s));
    return removed_read(b, s);
}
