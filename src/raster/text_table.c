/* A table of numbers in text: one row of the raster on each line. docs/pictures.md has the rules.
 */
#include "raster/reader.h"

#include "base/memory.h"
#include "base/text.h"
#include "formula/encoding.h"
#include "raster/table_field.h"

#include <math.h>
#include <string.h>

enum { MAX_TABLE_BYTES = 512 << 20, MOST_HEADINGS = 100 };

/* Where a kind of field was first seen; line 0 if never. */
typedef struct {
    int64_t line;
    span text;
} sighting;

typedef struct {
    raster_reader *reader;
    span rest;
    int64_t line;
    char separator;
    bool row_names;                     /* the first column names the rows */
    sighting seen[SPELLING_COUNT];      /* of each way to write a number */
    int64_t first_line, width, height;  /* `width` counts empty fields too */
    int64_t first_filled, after_filled; /* the columns that hold anything */
    double *values;
    int64_t named_columns; /* by the last heading */
    int64_t capacity;
} table;

static bool is_filler(char c) {
    return c == ' ' || c == '\t' || c == ',' || c == ';' || c == '"' || c == '\x1A';
}

/* Takes the next line that holds anything but separators and a comment. */
static bool line_take(table *t, span *line) {
    while (t->rest.begin < t->rest.end) {
        const char *begin = t->rest.begin, *end = begin + strcspn(begin, "\r\n");
        t->rest.begin = end + (end < t->rest.end) + (end[0] == '\r' && end[1] == '\n');
        t->line++;
        /* A spreadsheet's "#N/A" is a value, and not a comment. */
        const char *mark = begin;
        while ((mark = memchr(mark, '#', (size_t)(end - mark))) && table_is_error_value(mark))
            mark++;
        *line = (span){begin, mark ? mark : end};
        while (begin < line->end && is_filler(*begin))
            begin++;
        if (begin < line->end && *begin != '%')
            return true;
    }
    return false;
}

typedef struct {
    int64_t fields, numbers, words;
    bool starts_empty, starts_with_word;
    bool counts; /* its numbers are 0, 1, 2 and so on */
    bool names_axes;
} line_survey;

static line_survey line_examine(span line) {
    const char separator = table_separator(line);
    line_survey s = {.counts = true};
    bool names_x = false, names_y = false;
    for (span field; table_field_take(&line, separator, &field); s.fields++) {
        double value = 0;
        const number_spelling spelling = table_field_parse(field, &value);
        names_x |= span_equals_any_case(field, "x");
        names_y |= span_equals_any_case(field, "y");
        if (s.fields == 0) {
            s.starts_empty = spelling == SPELLING_EMPTY;
            s.starts_with_word = spelling == SPELLING_WORD;
        }
        if (spelling == SPELLING_WORD) {
            s.words++;
        } else if (spelling != SPELLING_EMPTY) {
            s.counts = s.counts && value == (double)s.numbers;
            s.numbers++;
        }
    }
    s.names_axes = names_x && names_y && s.numbers == 0;
    s.counts = s.counts && s.words == 0;
    return s;
}

/* The survey of the last line, which is a row of the table if any is. */
static line_survey last_examine(table ahead) {
    span line = {0}, last = {0};
    while (line_take(&ahead, &line))
        last = line;
    return line_examine(last);
}

/* Passes over titles and the columns' names. A row with a slip in it must not pass for one, so a
 * heading starts with a word, and has no numbers or else another length than the rows. */
static ife_status headings_skip(table *t) {
    const line_survey last = last_examine(*t);
    for (int32_t count = 0; count < MOST_HEADINGS; count++) {
        table ahead = *t;
        span line = {0};
        if (!line_take(&ahead, &line))
            break;
        const line_survey s = line_examine(line);
        /* As pandas writes by default: ",0,1,2" above rows that start with their own numbers. */
        const bool corner = s.starts_empty && !last.starts_empty && (s.counts || s.numbers == 0);
        const bool title = s.starts_with_word && s.numbers + s.words != last.numbers + last.words;
        if (s.names_axes && last.numbers > 0)
            return RASTER_REFUSE(t->reader,
                                 "%lld: this is a list of points; a table has one line for each "
                                 "row of pixels, and no coordinates",
                                 (long long)ahead.line);
        if (!corner && !title && !(s.numbers == 0 && s.words > 0)) {
            if (s.counts && s.numbers > 2 && !last.counts)
                raster_warn(t->reader,
                            "line %lld counts 0, 1, 2 and so on, but is read as values; remove it "
                            "if it names the columns",
                            (long long)ahead.line);
            return IFE_OK;
        }
        if (title && s.numbers > 0 && s.numbers >= s.words)
            raster_warn(t->reader, "line %lld, '%.*s', is taken for a heading and ignored",
                        (long long)ahead.line, SPAN_ARGUMENTS(line));
        *t = ahead;
        t->row_names = corner;
        t->named_columns = s.numbers + s.words;
    }
    return RASTER_REFUSE(t->reader, "not a PNG or TIFF file, a NumPy array or a table of numbers");
}

static ife_status field_add(table *t, span field, int64_t column) {
    double value = NAN;
    const number_spelling spelling = table_field_parse(field, &value);
    if (spelling == SPELLING_WORD)
        return RASTER_REFUSE(t->reader, "%lld: '%.*s', in column %lld, is not a number%s",
                             (long long)t->line, SPAN_ARGUMENTS(field),
                             (long long)(column + 1 + t->row_names),
                             t->height ? ""
                                       : "; the file is read as a table, since it is not a PNG "
                                         "or TIFF file or a NumPy array");
    if (!t->seen[spelling].line)
        t->seen[spelling] = (sighting){t->line, field};
    if (spelling != SPELLING_EMPTY) {
        t->first_filled = column < t->first_filled ? column : t->first_filled;
        t->after_filled = column >= t->after_filled ? column + 1 : t->after_filled;
    }
    const int64_t index = t->height * t->width + column;
    if (index >= MAX_PIXELS)
        return RASTER_REFUSE(t->reader, "has more values than the limit of %d", MAX_PIXELS);
    if (!ARRAY_RESERVE(t->values, t->capacity, index + 1))
        return FAIL_MEMORY(t->reader->error);
    t->values[index] = value;
    return IFE_OK;
}

static ife_status row_add(table *t, span line) {
    span field = {0};
    int64_t count = 0;
    if (t->height == 0) {
        t->separator = table_separator(line);
        t->first_line = t->line;
    }
    if (t->row_names)
        table_field_take(&line, t->separator, &field);
    for (; table_field_take(&line, t->separator, &field); count++)
        TRY(field_add(t, field, count));
    if (t->height > 0 && count != t->width)
        return RASTER_REFUSE(t->reader, "%lld: this row has %lld value%s, but line %lld has %lld",
                             (long long)t->line, (long long)count, count == 1 ? "" : "s",
                             (long long)t->first_line, (long long)t->width);
    t->width = count;
    t->height++;
    return IFE_OK;
}

/* 1,234 has a decimal comma if another number shows that, or if semicolons separate them. */
static ife_status commas_check(const table *t) {
    const sighting *comma = &t->seen[SPELLING_COMMA], *point = &t->seen[SPELLING_POINT];
    const sighting *unclear = &t->seen[SPELLING_UNCLEAR_COMMA];
    const sighting *unclear_point = &t->seen[SPELLING_UNCLEAR_POINT];
    if (!point->line && unclear_point->line) {
        point = unclear_point;
        if (t->separator == ';')
            raster_warn(t->reader, "the point in '%.*s', on line %lld, is read as a decimal point",
                        SPAN_ARGUMENTS(point->text), (long long)point->line);
    }
    if (unclear->line && (point->line || (!comma->line && t->separator != ';')))
        return RASTER_REFUSE(t->reader,
                             "%lld: the comma in '%.*s' may separate thousands; write numbers as "
                             "1234.5",
                             (long long)unclear->line, SPAN_ARGUMENTS(unclear->text));
    if (comma->line && point->line)
        return RASTER_REFUSE(t->reader,
                             "%lld: '%.*s' has a decimal comma, but '%.*s' on line %lld has a "
                             "point; write numbers as 1234.5",
                             (long long)comma->line, SPAN_ARGUMENTS(comma->text),
                             SPAN_ARGUMENTS(point->text), (long long)point->line);
    return IFE_OK;
}

/* Columns at either side that are empty all the way down are no part of the table. */
static ife_status table_read(table *t) {
    TRY(headings_skip(t));
    for (span line; line_take(t, &line);)
        TRY(row_add(t, line));
    if (!t->values)
        return RASTER_REFUSE(t->reader, "has no values");
    TRY(commas_check(t));
    const int64_t width = t->after_filled - t->first_filled;
    if (width < t->width && t->named_columns == t->width)
        raster_warn(t->reader, "a column has a name but no values, and is left out");
    TRY(raster_allocate(t->reader, width, t->height));
    for (int64_t j = 0; j < t->height; j++)
        memcpy(t->reader->result->values + j * width, t->values + j * t->width + t->first_filled,
               (size_t)width * sizeof *t->values);
    return IFE_OK;
}

static ife_status text_load(const raster_reader *r, char **text, size_t *length) {
    char *bytes = NEW(char, r->size);
    if (!bytes)
        return FAIL_MEMORY(r->error);
    const ife_status status =
        fread(bytes, 1, (size_t)r->size, r->file) == (size_t)r->size
            ? text_convert(r->request->path, bytes, (size_t)r->size, text, length, r->error)
            : RASTER_REFUSE(r, "cannot be read");
    free(bytes);
    if (status == IFE_OK && strlen(*text) < *length)
        return RASTER_REFUSE(r, "not a PNG or TIFF file, a NumPy array or a table in text");
    return status;
}

ife_status raster_read_table(raster_reader *r) {
    int64_t page = 0;
    if (r->size > MAX_TABLE_BYTES)
        return RASTER_REFUSE(r, "is larger than the limit of %d MiB for a table; save it as .npy",
                             MAX_TABLE_BYTES >> 20);
    if (r->size == 0)
        return RASTER_REFUSE(r, "is empty");
    TRY(raster_page(r, 1, &page));
    r->result->format = RASTER_TABLE;
    char *text = NULL;
    size_t length = 0;
    ife_status status = text_load(r, &text, &length);
    if (status == IFE_OK) {
        table t = {.reader = r, .rest = {text, text + length}, .first_filled = MAX_PIXELS};
        const locale_t previous = locale_enter();
        status = table_read(&t);
        locale_leave(previous);
        free(t.values);
    }
    free(text);
    return status;
}
