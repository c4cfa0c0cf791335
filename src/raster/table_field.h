/* The fields on one line of a text table. */
#ifndef RASTER_TABLE_FIELD_H
#define RASTER_TABLE_FIELD_H

#include "formula/unicode.h"

typedef enum {
    SPELLING_EMPTY,
    SPELLING_WORD,          /* not a number */
    SPELLING_PLAIN,         /* with no decimal mark */
    SPELLING_POINT,         /* 1.5 */
    SPELLING_COMMA,         /* 1,5 */
    SPELLING_UNCLEAR_COMMA, /* 1,500 */
    SPELLING_UNCLEAR_POINT, /* 1.500 */
    SPELLING_COUNT
} number_spelling;

/* What separates this line's fields: ';', a tab, ',' or, for any run of blanks, ' '. */
char table_separator(span line);
/* Takes off the next field, without its quotes and blanks. False once none is left. */
bool table_field_take(span *line, char separator, span *field);
/* Needs the "C" locale. A missing value is NaN. */
number_spelling table_field_parse(span field, double *value);
/* Whether terminated text starts as a spreadsheet's #N/A or #DIV/0! does. */
bool table_is_error_value(const char *text);

#endif
