/* A file is text, then rows of numbers, then text. Whatever could be a spoilt row is refused or
 * warned of, since a lost point changes the shape without any other sign. */
#include "outline/point_file.h"

#include "base/memory.h"
#include "base/status.h"
#include "formula/encoding.h"
#include "formula/unicode.h"
#include "outline/foreign_format.h"
#include "outline/point_line.h"

#include <stdlib.h>
#include <string.h>

#define REFUSE(t, line, format, ...)                                                               \
    (t)->host->refuse((t)->host, "file", "%s:%lld: " format, (t)->path, (long long)(line),         \
                      __VA_ARGS__)
#define WARN(t, line, format, ...)                                                                 \
    (t)->host->warn((t)->host, "file", "%s:%lld: " format, (t)->path, (long long)(line),           \
                    __VA_ARGS__)
#define SHOWN(f) span_shown((span){(f)->text, (f)->text + (f)->length}), (f)->text

/* The lines since the latest point. */
typedef struct {
    int32_t blanks;
    bool comment, title;
} interlude;

typedef struct {
    double values[3]; /* x and y; under no header, the third column too */
    int32_t line;
    interlude before;
} table_row;

typedef struct {
    ife_host *host;
    const char *path;
    bool several; /* loops are expected */
    int64_t line;
    interlude pending;

    row title; /* the latest line of text before the rows */
    int64_t title_line, footer_line;
    double stated_count; /* by a line with one whole number */
    int64_t stated_line;
    int named_columns, x, y; /* by a header; otherwise none, 0 and 1 */

    int columns;
    int64_t first_line;
    char mark;
    bool bare_comma, comma_separated;

    table_row *rows;
    int64_t count, capacity;
} table;

static ife_status refuse_field(const table *t, int64_t line, const field *f, const char *remedy) {
    return REFUSE(t, line, "'%.*s' is not a finite number%s", SHOWN(f), remedy);
}

static const field *first_text(const row *r) {
    const field *f = r->fields;
    while (f->numeric)
        f++;
    return f;
}

/* The only column called `letter`, as in "X", "x/c" or "x_mm"; otherwise -1. */
static int column_named(const row *r, char letter) {
    int found = -1;
    for (int k = 0; k < r->count; k++) {
        const field *f = &r->fields[k];
        if (f->length == 0 || (f->text[0] | 0x20) != letter ||
            (f->length > 1 && (f->text[1] | 0x20) >= 'a' && (f->text[1] | 0x20) <= 'z'))
            continue;
        if (found >= 0)
            return -1;
        found = k;
    }
    return found;
}

/* A line of text next to the rows may be one of them, mistyped. */
static ife_status neighbour_check(const table *t, const row *r, int64_t line) {
    int resembling = 0, measures = 0;
    for (int k = 0; k < r->count; k++) {
        resembling += field_resembles_number(&r->fields[k]);
        measures += r->fields[k].numeric && (k == 0 || r->fields[k].mark);
    }
    if (r->count == t->columns &&
        (resembling == r->count || (r->numbers > 0 && r->separator != ' ')))
        return refuse_field(t, line, first_text(r), "; if this line is no point, start it with #");
    if (measures > 0 || (resembling == r->count && r->count > 0))
        WARN(t, line, "this line is skipped, since '%.*s' is not a number", SHOWN(first_text(r)));
    return IFE_OK;
}

static void title_take(table *t, const row *r) {
    const int x = column_named(r, 'x'), y = column_named(r, 'y');
    if (x >= 0 && y >= 0 && r->numbers == 0) {
        t->named_columns = r->count;
        t->x = x;
        t->y = y;
    }
    t->title = *r;
    t->title_line = t->line;
}

static ife_status rows_begin(table *t, const row *r) {
    t->columns = r->count;
    t->first_line = t->line;
    if (t->named_columns != r->count) {
        /* Names with spaces in them do not line up with the columns, but still give the order. */
        const bool swapped = r->count == 2 && t->y < t->x;
        t->named_columns = 0;
        t->x = swapped;
        t->y = !swapped;
    }
    if (r->count > 3 && !t->named_columns)
        return REFUSE(
            t, t->line, "%d columns, and no header that names x and y; put one point on a line%s",
            r->count,
            r->separator == ',' ? ", and with decimal commas put ';' between x and y" : "");
    return t->title_line ? neighbour_check(t, &t->title, t->title_line) : IFE_OK;
}

/* A comma with two meanings, or two decimal marks, could be separating thousands. */
static ife_status marks_check(table *t, const row *r) {
    t->bare_comma |= r->bare_comma;
    t->comma_separated |= r->separator == ',';
    bool mixed = t->bare_comma && t->comma_separated;
    for (int k = 0; k < 2; k++) {
        const char mark = r->fields[k ? t->y : t->x].mark;
        mixed |= mark && t->mark && mark != t->mark;
        t->mark = (char)(mark ? mark : t->mark);
    }
    return mixed ? REFUSE(t, t->line, "%s",
                          "decimal commas are mixed with decimal points or with commas between "
                          "columns; use one form throughout, and no thousands separators")
                 : IFE_OK;
}

static ife_status point_take(table *t, const row *r) {
    if (t->columns == 0)
        TRY(rows_begin(t, r));
    if (t->footer_line)
        return REFUSE(t, t->footer_line,
                      "'%.*s' is not a finite number, yet more points follow; comments start "
                      "with #, and with `loops = several` a blank line and a title may come "
                      "before each loop",
                      SHOWN(first_text(&t->title)));
    if (r->count != t->columns)
        return REFUSE(t, t->line, "%d column%s, where line %lld has %d", r->count,
                      r->count == 1 ? "" : "s", (long long)t->first_line, t->columns);
    TRY(marks_check(t, r));
    if (!ARRAY_RESERVE(t->rows, t->capacity, t->count + 1))
        return IFE_NO_MEMORY;
    const double third = r->count > 2 ? r->fields[2].value : 0;
    t->rows[t->count++] = (table_row){
        {r->fields[t->x].value, r->fields[t->y].value, third}, (int32_t)t->line, t->pending};
    t->pending = (interlude){0};
    return IFE_OK;
}

/* As plotting programs put between loops. */
static bool is_all_nan(const row *r) {
    for (int k = 0; k < r->count; k++) {
        const field *f = &r->fields[k];
        if (!span_equals_any_case((span){f->text, f->text + f->length}, "nan"))
            return false;
    }
    return true;
}

/* Whether a line of text among the rows is no spoilt one: "hole", or after a blank line "hole 2".
 */
static bool is_loop_title(const table *t, const row *r) {
    int resembling = 0;
    for (int k = 0; k < r->count; k++)
        resembling += field_resembles_number(&r->fields[k]);
    return resembling == 0 || (t->pending.blanks > 0 && !field_resembles_number(&r->fields[0]) &&
                               r->fields[0].length > 1 && r->separator == ' ' &&
                               !memchr(r->fields[0].text, '.', (size_t)r->fields[0].length));
}

static ife_status row_take(table *t, const row *r) {
    const bool under_header =
        r->count == t->named_columns && r->fields[t->x].numeric && r->fields[t->y].numeric;
    const bool plain = r->numbers == r->count;
    if (t->columns == 0 && plain && r->count == 1) {
        if (r->fields[0].mark || t->stated_line)
            return REFUSE(t, t->line, "%s", "one column, where a point needs x and y");
        t->stated_count = r->fields[0].value;
        t->stated_line = t->line;
    } else if (plain || under_header) {
        return point_take(t, r);
    } else if (t->columns == 0) {
        if (t->title_line && t->title.fields[0].numeric && r->fields[0].numeric &&
            t->title.count == r->count)
            return refuse_field(t, t->title_line, first_text(&t->title),
                                "; a line holds x and y, with ';' or a tab between them if they "
                                "have decimal commas, and further columns need a header");
        title_take(t, r);
    } else if (t->several && (is_all_nan(r) || is_loop_title(t, r))) {
        t->pending.title = true;
    } else if (!t->footer_line) {
        t->title = *r;
        t->footer_line = t->line;
        if (field_resembles_number(&r->fields[0]))
            return refuse_field(t, t->line, first_text(r),
                                is_all_nan(r) ? "; if it divides loops, set `loops = several`"
                                              : "");
        return neighbour_check(t, r, t->line);
    }
    return IFE_OK;
}

static ife_status lines_take(table *t, char *text, const char *text_end) {
    for (char *start = text; start < text_end;) {
        char *end = start + strcspn(start, "\r\n");
        char *next = end + (end[0] != 0) + (end[0] == '\r' && end[1] == '\n');
        t->line++;
        if (*end == 0 && end < text_end)
            return REFUSE(t, t->line, "%s",
                          "this is binary data, not text with a point on each line");
        row r;
        row_split(start, end, &r);
        if (r.count > 0)
            TRY(row_take(t, &r));
        else if (r.commented)
            t->pending.comment = true;
        else
            t->pending.blanks++;
        start = next;
    }
    if (t->count == 0 && t->title_line)
        return refuse_field(t, t->title_line, first_text(&t->title),
                            ", and no line holds a point: two numbers, x and y");
    if (t->count == 0)
        return t->host->refuse(t->host, "file", "%s: holds no points", t->path);
    if (t->stated_line && t->stated_count != (double)t->count)
        WARN(t, t->stated_line,
             "%g is taken for a title: as a count it would be wrong, since %lld points follow",
             t->stated_count, (long long)t->count);
    return IFE_OK;
}

/* Three unnamed columns are x, y and a constant z, or a running number, x and y. */
static ife_status x_column_find(const table *t, int *column) {
    bool flat = true, numbered = true;
    for (int64_t i = 0; i < t->count; i++) {
        flat &= t->rows[i].values[2] == t->rows[0].values[2];
        numbered &= t->rows[i].values[0] == t->rows[0].values[0] + (double)i;
    }
    *column = !flat;
    if (flat || numbered)
        return IFE_OK;
    return REFUSE(t, t->first_line, "%s",
                  "3 columns, but the last is not constant and the first does not count the "
                  "points; add a header that names x and y");
}

/* Lednicer's layout: a row of two counts, then both surfaces from the leading edge back.
 * `upper` gets the first count, or 0 for any other layout. */
static ife_status lednicer_detect(const table *t, const point *p, int64_t *upper) {
    *upper = 0;
    if (p->x < 2 || p->y < 2 || p->x != floor(p->x) || p->y != floor(p->y))
        return IFE_OK;
    if (p->x + p->y == (double)(t->count - 1)) {
        const int64_t last = (int64_t)p->x;
        const double chord = distance(p[1], p[last]);
        if (distance(p[1], p[last + 1]) < chord / 10 &&
            distance(p[last], p[t->count - 1]) < chord / 2)
            *upper = last;
    }
    ife_box rest = EMPTY_BOX;
    for (int64_t i = 1; i < t->count; i++)
        box_include(&rest, p[i]);
    if (*upper > 0 || t->count < 10 || distance(p[0], p[1]) < 10 * box_size(&rest))
        return IFE_OK;
    return REFUSE(t, t->first_line,
                  "%g and %g look like the counts of Lednicer's layout, but the %lld points that "
                  "follow are not two such surfaces from the leading edge",
                  p->x, p->y, (long long)t->count - 1);
}

/* In a double-spaced file, only further blank lines divide. */
static void sources_note(const table *t, point_source *sources) {
    int32_t spacing = INT32_MAX;
    for (int64_t i = 1; i < t->count; i++)
        spacing = t->rows[i].before.blanks < spacing ? t->rows[i].before.blanks : spacing;
    for (int64_t i = 0; i < t->count; i++) {
        const interlude *before = &t->rows[i].before;
        sources[i].line = t->rows[i].line;
        if (before->title || before->blanks > spacing)
            sources[i].before = DIVIDER_BLANK;
        else if (before->comment)
            sources[i].before = DIVIDER_COMMENT;
    }
}

/* Drops the counts, and makes one undivided loop of the two surfaces. */
static void lednicer_join(point_list *list, int64_t upper) {
    point *p = list->points;
    list->count--;
    memmove(p, p + 1, (size_t)list->count * sizeof *p);
    for (int64_t i = 0, j = upper - 1; i < j; i++, j--) {
        const point kept = p[i];
        p[i] = p[j];
        p[j] = kept;
    }
    for (int64_t i = 0; i < list->count; i++)
        list->sources[i].before = DIVIDER_NONE;
}

static ife_status points_make(const table *t, point_list *list) {
    int column = 0;
    if (t->columns == 3 && !t->named_columns)
        TRY(x_column_find(t, &column));
    *list = (point_list){NEW(point, t->count), NEW(point_source, t->count), t->count};
    if (!list->points || !list->sources)
        return IFE_NO_MEMORY;
    for (int64_t i = 0; i < t->count; i++)
        list->points[i] = (point){t->rows[i].values[column], t->rows[i].values[column + 1]};
    sources_note(t, list->sources);
    int64_t upper = 0;
    TRY(lednicer_detect(t, list->points, &upper));
    if (upper > 0)
        lednicer_join(list, upper);
    return IFE_OK;
}

ife_status point_file_parse(ife_host *host, const char *path, const char *bytes, size_t size,
                            bool several, point_list *list) {
    table t = {.host = host, .path = path, .several = several, .y = 1};
    char *text = NULL;
    size_t length = 0;
    ife_error error;
    *list = (point_list){0};
    ife_status status = text_convert(path, bytes, size, &text, &length, &error);
    if (status == IFE_BAD_INPUT)
        host->refuse(host, "file", "%s", error.message);
    if (status == IFE_OK)
        status = foreign_format_refuse(host, path, (span){text, text + length}, WANTED_POINTS);
    if (status == IFE_OK)
        status = lines_take(&t, text, text + length);
    if (status == IFE_OK)
        status = points_make(&t, list);
    free(t.rows);
    free(text);
    return status;
}
