#include "outline/row.h"

#include "formula/unicode.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 400, EXACT_DIGITS = 19, EXACT_POWER = 27 };

static bool is_blank(char c) {
    return (unsigned char)c <= ' ';
}

static bool is_quote(char c) {
    return c == '"' || c == '\'';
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

static void number_read(field *f) {
    const char *start = f->text + (*f->text == '-' || *f->text == '+'), *c = start;
    const char *end = f->text + f->length;
    uint64_t digits = 0;
    int seen = 0, significant = 0, decimals = 0, exponent = 0;
    if (f->length == 0 || f->length > LONGEST_NUMBER)
        return;
    for (; c < end; c++) {
        if (ascii_is_digit(*c)) {
            digits = 10 * digits + (uint64_t)(*c - '0');
            seen++;
            significant += significant > 0 || *c != '0';
            decimals += f->mark != 0;
        } else if ((*c == '.' || *c == ',') && !f->mark) {
            f->mark = *c;
        } else {
            break;
        }
    }
    if (seen == 0 || !exponent_read(c, end, &exponent))
        return;
    if (significant > EXACT_DIGITS || !decimal_round(digits, exponent - decimals, &f->value))
        f->value = number_convert(start, end);
    f->value = *f->text == '-' ? -f->value : f->value;
    f->numeric = isfinite(f->value);
}

bool field_resembles_number(const field *f) {
    int i = 0;
    while (i < f->length && strchr("+-.", f->text[i]))
        i++;
    return (i < f->length && ascii_is_digit(f->text[i])) ||
           (f->length - i == 3 &&
            (strncasecmp(f->text + i, "nan", 3) == 0 || strncasecmp(f->text + i, "inf", 3) == 0));
}

/* Only after a space or a digit, so that a spreadsheet's "#N/A" field does not pass for one. */
static bool is_comment(const char *start, const char *c, const char *end) {
    return (*c == '#' || *c == '%' || *c == '!' || (*c == '/' && c + 1 < end && c[1] == '/')) &&
           (c == start || is_blank(c[-1]) || ascii_is_digit(c[-1]));
}

/* Cuts off a comment, blanks out brackets, and puts ASCII for typographic signs and spaces.
 * Returns the new end. */
static char *line_plain(char *start, const char *end) {
    char *to = start;
    for (const char *c = start; c < end && !is_comment(start, c, end); c++) {
        *to++ = *c;
        if (*c == '(' || *c == ')' || (*c | 0x20) == '{' || (*c | 0x20) == '}') {
            to[-1] = ' ';
        } else if ((unsigned char)*c >= 0xC0) {
            span rest = {c, end};
            const int32_t plain = unicode_plain(span_take(&rest));
            if (plain == ' ' || plain == '-') {
                to[-1] = (char)plain;
                c = rest.begin - 1;
            }
        }
    }
    return to;
}

static bool is_padding(char c) {
    return is_blank(c) || c == ',' || c == ';' || c == '|';
}

/* The strongest separator outside quotes. A tab beside a comma only pads it. */
static char separator_find(const char *start, const char *end) {
    char found = ' ';
    bool quoted = false, tab = false, padded_comma = false;
    for (const char *c = start; c < end; c++) {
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
    const char *from = start, *to = line_plain(start, end);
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
        if (c == to || (*c == r->separator && !quoted)) {
            field_add(r, from, c);
            from = c + 1;
        } else {
            quoted ^= *c == '"';
        }
    }
    if (remark && r->numbers == 0)
        r->count = 0;
}
