#include "drawing/dxf_tags.h"

#include "base/status.h"

#include <stdlib.h>
#include <string.h>

enum { CODE_COMMENT = 999, CODE_DIGITS = 4, LONGEST_NUMBER = 400 };

static bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\x1A';
}

/* A line ends with LF, CR, CR LF, or the CR CR LF of a file that was converted twice. */
static span line_take(dxf_cursor *cursor) {
    const char *end = cursor->rest.end;
    span line = {cursor->rest.begin, cursor->rest.begin};
    while (line.end < end && *line.end != '\n' && *line.end != '\r')
        line.end++;
    const size_t left = (size_t)(end - line.end);
    size_t ending = left > 0;
    if (left >= 2 && memcmp(line.end, "\r\n", 2) == 0)
        ending = 2;
    else if (left >= 3 && memcmp(line.end, "\r\r\n", 3) == 0)
        ending = 3;
    cursor->rest.begin = line.end + ending;
    cursor->line++;
    while (line.begin < line.end && is_blank(*line.begin))
        line.begin++;
    while (line.begin < line.end && is_blank(line.end[-1]))
        line.end--;
    return line;
}

static bool code_read(span line, int32_t *code) {
    *code = 0;
    if (span_length(line) > CODE_DIGITS)
        return false;
    for (const char *c = line.begin; c < line.end; c++) {
        if (!ascii_is_digit(*c))
            return false;
        *code = 10 * *code + (*c - '0');
    }
    return true;
}

ife_status dxf_tag_take(const dxf_source *source, dxf_cursor *cursor, dxf_tag *tag) {
    while (span_length(cursor->rest) > 0) {
        const span code = line_take(cursor);
        if (span_length(code) == 0)
            continue;
        if (!code_read(code, &tag->code))
            return DXF_REFUSE(source, cursor->line,
                              "'%.*s' is no group code, so this is not text DXF, or is damaged",
                              SPAN_ARGUMENTS(code));
        tag->value = line_take(cursor);
        tag->line = cursor->line;
        if (memchr(tag->value.begin, 0, span_length(tag->value)))
            return DXF_REFUSE(source, tag->line, "%s", "this is binary data, not text DXF");
        if (tag->code != CODE_COMMENT)
            return IFE_OK;
    }
    *tag = (dxf_tag){CODE_END, cursor->rest, cursor->line};
    return IFE_OK;
}

/* A value is one number, so a comma in it can only be a decimal one. */
ife_status dxf_tag_number(const dxf_source *source, const dxf_tag *tag, double *number) {
    const size_t length = span_length(tag->value);
    if (length > 0 && length <= LONGEST_NUMBER) {
        char copy[LONGEST_NUMBER + 1], *end = NULL;
        for (size_t i = 0; i < length; i++)
            copy[i] = (char)(tag->value.begin[i] == ',' ? '.' : tag->value.begin[i]);
        copy[length] = '\0';
        *number = strtod(copy, &end);
        if (end == copy + length && isfinite(*number) && !strpbrk(copy, "xX"))
            return IFE_OK;
    }
    return DXF_REFUSE(source, tag->line, "'%.*s' is not a finite number",
                      SPAN_ARGUMENTS(tag->value));
}

static bool is_number_code(int32_t code) {
    return (code >= CODE_POINT && code < 100) || (code >= CODE_EXTRUSION && code < NUMBER_CODES);
}

ife_status dxf_numbers_read(const dxf_source *source, dxf_cursor cursor, dxf_numbers *numbers) {
    memset(numbers, 0, sizeof *numbers);
    for (;;) {
        dxf_tag tag;
        TRY(dxf_tag_take(source, &cursor, &tag));
        if (tag.code <= CODE_KIND)
            return IFE_OK;
        if (!is_number_code(tag.code))
            continue;
        TRY(dxf_tag_number(source, &tag, &numbers->values[tag.code]));
        numbers->counts[tag.code]++;
    }
}
