#include "raster/table_field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_NUMBER = 400, EXACT_DIGITS = 15 };

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

static span blanks_trim(span text) {
    while (text.begin < text.end && is_blank(*text.begin))
        text.begin++;
    while (text.begin < text.end && is_blank(text.end[-1]))
        text.end--;
    const bool ascii = text.begin == text.end || !((*text.begin | text.end[-1]) & 0x80);
    return ascii ? text : span_trim(text);
}

char table_separator(span line) {
    bool quoted = false, comma = false, spaced_comma = false, tab = false, blank = false;
    const span inner = blanks_trim(line);
    for (const char *c = inner.begin; c < inner.end; c++) {
        quoted ^= *c == '"';
        if (quoted)
            continue;
        if (*c == ';')
            return ';';
        comma |= *c == ',';
        spaced_comma |= *c == ',' && (c == inner.begin || c + 1 == inner.end ||
                                      !ascii_is_digit(c[-1]) || !ascii_is_digit(c[1]));
        tab |= *c == '\t';
        blank |= *c == ' ' && ascii_is_digit(c[-1]);
    }
    /* In "1,5 2,5" the commas are decimal. */
    if (spaced_comma || (comma && !tab && !blank))
        return ',';
    return tab && !blank ? '\t' : ' ';
}

bool table_field_take(span *line, char separator, span *field) {
    if (!line->begin)
        return false;
    if (separator == ' ') {
        *line = blanks_trim(*line);
        if (line->begin == line->end)
            return false;
    }
    const char *end = line->begin;
    for (bool quoted = false; end < line->end; end++) {
        if (!quoted && (*end == separator || (separator == ' ' && *end == '\t')))
            break;
        quoted ^= *end == '"';
    }
    *field = blanks_trim((span){line->begin, end});
    if (field->end - field->begin >= 2 && *field->begin == '"' && field->end[-1] == '"')
        *field = blanks_trim((span){field->begin + 1, field->end - 1});
    line->begin = end < line->end ? end + 1 : NULL;
    return true;
}

bool table_is_error_value(const char *text) {
    static const char *const starts[] = {"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"};
    for (size_t k = 0; k < sizeof starts / sizeof *starts; k++)
        if (strncmp(text, starts[k], strlen(starts[k])) == 0)
            return true;
    return false;
}

/* Most fields are short decimals. Their digits and the power of ten are both exact in a double, so
 * the quotient is rounded correctly. SPELLING_WORD leaves the field to strtod. */
static number_spelling short_decimal_parse(span field, double *value) {
    const bool negative = *field.begin == '-';
    int64_t whole = 0, divisor = 0;
    int32_t digits = 0;
    for (const char *c = field.begin + negative; c < field.end; c++) {
        if (*c == '.' && !divisor) {
            divisor = 1;
            continue;
        }
        if (!ascii_is_digit(*c) || digits == EXACT_DIGITS)
            return SPELLING_WORD;
        whole = 10 * whole + (*c - '0');
        divisor *= 10;
        digits++;
    }
    *value = (double)(negative ? -whole : whole) / (double)(divisor ? divisor : 1);
    if (divisor == 1000 && whole >= 1000 && digits <= 6)
        return SPELLING_UNCLEAR_POINT;
    return digits == 0 ? SPELLING_WORD : divisor ? SPELLING_POINT : SPELLING_PLAIN;
}

/* Whether the comma has one to three digits before it, the first not 0, and three after. */
static bool may_group_thousands(const char *number, const char *comma) {
    number += *number == '-' || *number == '+';
    return comma > number && comma - number <= 3 && *number != '0' &&
           strspn(comma + 1, "0123456789") == 3 && strlen(comma + 1) == 3;
}

number_spelling table_field_parse(span field, double *value) {
    if (field.begin == field.end)
        return SPELLING_EMPTY;
    const number_spelling quick = short_decimal_parse(field, value);
    if (quick != SPELLING_WORD || field.end - field.begin > LONGEST_NUMBER)
        return quick;
    char number[LONGEST_NUMBER + 1], *end = number, *comma = NULL;
    for (span rest = field; rest.begin < rest.end; end++) {
        const int32_t c = *rest.begin & 0x80 ? unicode_plain(span_take(&rest)) : *rest.begin++;
        if (c <= 0 || c > '~' || c == 'x' || c == 'X')
            return SPELLING_WORD;
        comma = c == ',' ? end : comma;
        /* Fortran writes 1.5D+03. */
        *end = (char)(c == ',' ? '.' : c == 'D' || c == 'd' ? 'e' : c);
    }
    *end = '\0';
    char *parsed = NULL;
    *value = strtod(number, &parsed);
    if (parsed < end) {
        *value = NAN;
        const bool missing = span_equals(field, "NA") || span_equals_any_case(field, "N/A") ||
                             span_equals(field, "#N/A");
        return missing ? SPELLING_PLAIN : SPELLING_WORD;
    }
    if (comma)
        return may_group_thousands(number, comma) ? SPELLING_UNCLEAR_COMMA : SPELLING_COMMA;
    return strchr(number, '.') ? SPELLING_POINT : SPELLING_PLAIN;
}
