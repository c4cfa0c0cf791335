#include "outline/row.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 400, EXACT_DIGITS = 19, EXACT_POWER = 27 };

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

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
    for (; c < end && is_digit(*c); c++)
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
        if (is_digit(*c)) {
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
    return (i < f->length && is_digit(f->text[i])) ||
           (f->length - i == 3 &&
            (strncasecmp(f->text + i, "nan", 3) == 0 || strncasecmp(f->text + i, "inf", 3) == 0));
}

/* The ASCII for a typographic minus, dash or space at c, whose bytes are counted; or 0. */
static char typography_read(const char *c, const char *end, int *length) {
    static const struct {
        const char *text;
        char plain;
    } forms[] = {{"\u2212", '-'}, {"\u2013", '-'}, {"\u00A0", ' '}, {"\u202F", ' '},
                 {"\u2009", ' '}, {"\u200B", ' '}, {"\uFEFF", ' '}, {"\u3000", ' '}};
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        *length = (int)strlen(forms[i].text);
        if (end - c >= *length && memcmp(c, forms[i].text, (size_t)*length) == 0)
            return forms[i].plain;
    }
    return 0;
}

/* Cuts off a comment and plains the rest: brackets become spaces. Returns the new end. */
static char *line_plain(char *start, const char *end) {
    char *to = start;
    for (const char *c = start; c < end; c++) {
        char plain = *c;
        int length = 0;
        if (*c < '+' || *c > '9' || *c == '/') {
            /* Only after a space, so that a spreadsheet's "#N/A" is not taken for a comment. */
            if ((*c == '#' || *c == '%' || *c == '!' ||
                 (*c == '/' && c + 1 < end && c[1] == '/')) &&
                (to == start || is_blank(to[-1]) || is_digit(to[-1])))
                break;
            if (*c == '(' || *c == ')' || (*c | 0x20) == '{' || (*c | 0x20) == '}')
                plain = ' ';
            const char typed =
                (char)((unsigned char)*c >= 0x80 ? typography_read(c, end, &length) : 0);
            if (typed) {
                plain = typed;
                c += length - 1;
            }
        }
        *to++ = plain;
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
    while (
        *start < *end && is_padding(**start) &&
        !(**start == ',' && is_digit((*start)[1]) && strchr(";|\t", separator_find(*start, *end))))
        ++*start;
    if (*end - *start >= 2 && **start == '"' &&
        memchr(*start + 1, '"', (size_t)(*end - *start - 1)) == *end - 1) {
        ++*start;
        --*end;
    }
}

void row_split(char *start, char *end, row *r) {
    const char *from = start, *to = line_plain(start, end);
    line_trim(&from, &to);
    r->count = r->numbers = 0;
    r->bare_comma = false;
    r->separator = separator_find(from, to);
    bool quoted = false;
    for (const char *c = from; from < to && r->count < MOST_FIELDS; c++) {
        if (c == to || (*c == r->separator && !quoted)) {
            field_add(r, from, c);
            from = c + 1;
        } else {
            quoted ^= *c == '"';
        }
    }
}
