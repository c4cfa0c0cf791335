#include "outline/point_line.h"

#include "formula/unicode.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 400, EXACT_POWER = 27 };

static bool is_blank(char c) {
    return (unsigned char)c <= ' ';
}

static bool is_quote(char c) {
    return c == '"' || c == '\'';
}

/* The next character that is no part of a plain number, or `end`. Most of a file is passed over. */
static const char *number_skip(const char *c, const char *end) {
    c += strspn(c, "0123456789+-.eE");
    return c < end ? c : end;
}

/* digits * 10^power, if a wide product settles how it rounds. It takes a fifth of strtod's time. */
static bool decimal_round(uint64_t digits, int power, double *value) {
    if (LDBL_MANT_DIG < 64 || abs(power) > EXACT_POWER)
        return false;
    static const double tens[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9};
    const long double scale = (long double)tens[abs(power) % 10] * (abs(power) < 10   ? 1
                                                                    : abs(power) < 20 ? 1e10
                                                                                      : 1e20);
    const long double wide = power < 0 ? (long double)digits / scale : (long double)digits * scale;
    *value = (double)(wide * (1 + 0x1p-62L));
    return *value == (double)(wide * (1 - 0x1p-62L));
}

static double number_convert(const char *start, const char *end) {
    char copy[LONGEST_NUMBER + 1] = {0};
    for (char *to = copy; start < end; start++)
        *to++ = (char)(*start == ',' ? '.' : (*start | 0x20) == 'd' ? 'e' : *start);
    return strtod(copy, NULL);
}

/* Reads what follows a number's digits: nothing, or an exponent, also with Fortran's D. */
static bool exponent_read(const char *c, const char *end, int *exponent) {
    if (c == end)
        return true;
    if ((*c | 0x20) != 'e' && (*c | 0x20) != 'd')
        return false;
    const bool negative = ++c < end && *c == '-';
    c += c < end && (*c == '-' || *c == '+');
    const char *first = c;
    for (; c < end && ascii_is_digit(*c); c++)
        *exponent = *exponent < 100000 ? 10 * *exponent + (*c - '0') : *exponent;
    *exponent = negative ? -*exponent : *exponent;
    return c == end && c > first;
}

/* Appends the digits at c to a whole number, which sticks at UINT64_MAX. Returns their end. */
static const char *digits_read(const char *c, const char *end, uint64_t *digits) {
    uint64_t value = *digits;
    for (; c < end && ascii_is_digit(*c); c++) {
        if (value >= UINT64_MAX / 10)
            *digits = UINT64_MAX;
        value = 10 * value + (uint64_t)(*c - '0');
    }
    *digits = *digits == UINT64_MAX ? UINT64_MAX : value;
    return c;
}

static void number_read(field *f) {
    if (f->length == 0 || f->length > LONGEST_NUMBER)
        return;
    const char *start = f->text + (*f->text == '-' || *f->text == '+'), *end = f->text + f->length;
    uint64_t digits = 0;
    const char *mark = digits_read(start, end, &digits);
    f->mark = (char)(mark < end && (*mark == '.' || *mark == ',') ? *mark : 0);
    const char *fraction = mark + (f->mark != 0), *last = digits_read(fraction, end, &digits);
    int exponent = 0;
    if ((mark == start && last == fraction) || !exponent_read(last, end, &exponent))
        return;
    if (digits == UINT64_MAX ||
        !decimal_round(digits, exponent - (int)(last - fraction), &f->value))
        f->value = number_convert(start, end);
    f->value = *f->text == '-' ? -f->value : f->value;
    f->numeric = isfinite(f->value);
}

bool field_resembles_number(const field *f) {
    int i = 0;
    while (i < f->length && strchr("+-.", f->text[i]))
        i++;
    return (i < f->length && (ascii_is_digit(f->text[i]) || f->text[i] == '#')) ||
           (f->length - i == 3 &&
            (strncasecmp(f->text + i, "nan", 3) == 0 || strncasecmp(f->text + i, "inf", 3) == 0));
}

/* As in "#N/A", "#DIV/0!" and "#NAME?": a spoilt number, which must not pass for a comment. */
static bool is_spreadsheet_error(const char *c, const char *end) {
    const char *start = c++;
    while (c < end && ((*c >= 'A' && *c <= 'Z') || *c == '/' || *c == '0'))
        c++;
    return *start == '#' && c - start >= 3 &&
           ((c < end && (*c == '!' || *c == '?')) || (start[1] == 'N' && c - start <= 4));
}

static bool is_comment(const char *start, const char *c, const char *end) {
    return (*c == '#' || *c == '%' || *c == '!' || (*c == '/' && c + 1 < end && c[1] == '/')) &&
           (c == start || is_blank(c[-1])) && !is_spreadsheet_error(c, end);
}

/* Cuts off a comment, and puts ASCII for typographic signs and spaces. Returns the new end. */
static char *line_plain(char *start, const char *end, bool *commented) {
    char *to = start;
    span rest = {start, end};
    while (rest.begin < end && !is_comment(start, rest.begin, end)) {
        const char *from = rest.begin;
        const int32_t plain =
            (unsigned char)*rest.begin < 0x80 ? 0 : unicode_plain(span_take(&rest));
        if (plain == ' ' || plain == '-') {
            *to++ = (char)plain;
            continue;
        }
        rest.begin = plain ? rest.begin : number_skip(from + 1, end);
        if (to != from)
            memmove(to, from, (size_t)(rest.begin - from));
        to += rest.begin - from;
    }
    *commented = rest.begin < end;
    return to;
}

/* Brackets count only around a whole line: around one number they can mean a minus sign. */
static bool is_padding(char c) {
    return is_blank(c) || (!ascii_is_digit(c) && strchr(",;|()[]{}", c));
}

/* The strongest separator outside quotes. A tab beside a comma only pads it. */
static char separator_find(const char *start, const char *end) {
    char found = ' ';
    bool quoted = false, tab = false, padded_comma = false;
    for (const char *c = start; (c = number_skip(c, end)) < end; c++) {
        quoted ^= *c == '"';
        if (!quoted && (*c == ';' || *c == '|'))
            return *c;
        tab |= !quoted && *c == '\t';
        if (!quoted && *c == ',') {
            found = ',';
            padded_comma |= c + 1 < end && is_blank(c[1]);
        }
    }
    return (char)(tab && !padded_comma ? '\t' : found);
}

static void field_add(row *r, const char *start, const char *end) {
    while (start < end && is_blank(*start))
        start++;
    while (start < end && is_blank(end[-1]))
        end--;
    const bool quoted = end - start >= 2 && is_quote(*start) && end[-1] == *start;
    if (start == end && is_blank(r->separator))
        return;
    while (quoted && start < end && (is_blank(*start) || is_quote(*start)))
        start++;
    while (quoted && start < end && (is_blank(end[-1]) || is_quote(end[-1])))
        end--;
    field *f = &r->fields[r->count++];
    *f = (field){.text = start, .length = (int)(end - start)};
    number_read(f);
    r->numbers += f->numeric;
    r->bare_comma |= f->numeric && f->mark == ',' && !quoted;
}

/* Leaves out empty columns at either end, and quotes around the whole line. A comma before a
 * digit stays where it may be a decimal one. */
static void line_trim(const char **start, const char **end) {
    while (*start < *end && is_padding((*end)[-1]))
        --*end;
    while (*start < *end && is_padding(**start) &&
           !(**start == ',' && ascii_is_digit((*start)[1]) &&
             strchr(";|\t", separator_find(*start, *end))))
        ++*start;
    if (*end - *start >= 2 && **start == '"' &&
        memchr(*start + 1, '"', (size_t)(*end - *start - 1)) == *end - 1) {
        ++*start;
        --*end;
    }
}

void row_split(char *start, char *end, row *r) {
    const char *from = start, *to = line_plain(start, end, &r->commented);
    while (from < to && is_blank(*from))
        from++;
    /* A lone ';' at the start opens a comment, unless one number follows: then x is missing. */
    const bool remark =
        from < to && *from == ';' && !memchr(from + 1, ';', (size_t)(to - from - 1));
    line_trim(&from, &to);
    r->count = r->numbers = 0;
    r->bare_comma = false;
    r->separator = (char)(remark ? ';' : separator_find(from, to));
    bool quoted = false;
    for (const char *c = from; from < to && r->count < MOST_FIELDS; c++) {
        c = number_skip(c, to);
        if (c == to || (*c == r->separator && !quoted)) {
            field_add(r, from, c);
            from = c + 1;
        } else {
            quoted ^= *c == '"';
        }
    }
    if (remark && r->numbers == 0) {
        r->commented |= r->count > 0;
        r->count = 0;
    }
}
