/* Aligned tables on standard output. */
#ifndef CLI_TABLE_H
#define CLI_TABLE_H

#include "cli.h"

enum { TABLE_COLUMNS = 24 };

/* Starts with `alignment` set, and the rest zeroed. */
typedef struct {
    const char *alignment; /* 'l' or 'r' per column; the last letter repeats */
    char *text;            /* the cells, each ended by a tab or a newline */
    size_t length, capacity;
    bool out_of_memory;
} table;

/* Tabs and newlines in the format end cells and rows; arguments must have neither. */
void table_add(table *t, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* One cell, as printf's "%.*e", "%.*f" or "%.*g" by `style`; a dash for NaN. */
void table_number(table *t, char style, int precision, double value);
/* Text that may hold anything, or be NULL: as part of a cell, or as a whole one. */
void table_words(table *t, const char *text);
void table_text(table *t, const char *text);
/* Prints the table and frees it. */
ife_status table_print(table *t, ife_error *error);

#endif
