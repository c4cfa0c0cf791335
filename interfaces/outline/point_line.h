/* One line of a point file, split into fields. */
#ifndef OUTLINE_POINT_LINE_H
#define OUTLINE_POINT_LINE_H

#include <stdbool.h>
#include <stdint.h>

enum { MOST_FIELDS = 32 };

typedef struct {
    const char *text; /* not terminated */
    int length;
    bool numeric; /* and finite */
    char mark;    /* the number's decimal mark, or 0 */
    double value;
} field;

typedef struct {
    int count;       /* 0 for a blank line or a comment; fields beyond the most are dropped */
    int numbers;     /* how many of the fields are numeric */
    char separator;  /* ';', '|', '\t', ',' or ' ' */
    bool bare_comma; /* a decimal comma that no quotes protect */
    bool commented;  /* the line has a comment */
    field fields[MOST_FIELDS];
} row;

/* Splits and may alter the UTF-8 line [start, end), which a line end or a zero must follow.
 * Needs the "C" locale. */
void row_split(char *start, char *end, row *r);

/* Whether a field is a number or looks like a spoilt one: "1.O", "NaN", "1e999". */
bool field_resembles_number(const field *f);

#endif
