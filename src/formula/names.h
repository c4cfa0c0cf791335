/* Looking names up, and guessing what a misspelt one meant. */
#ifndef FORMULA_NAMES_H
#define FORMULA_NAMES_H

#include "formula/unicode.h"

/* A hash table from names, which it borrows, to indices. Starts zeroed, `any_case` apart. */
typedef struct {
    bool any_case;
    int64_t count, capacity;
    struct name_slot {
        const char *name; /* NULL in an empty slot */
        int64_t index;
    } * slots;
} name_table;

/* -1 when it is absent. */
int64_t name_find(const name_table *table, span name);
/* The name must be absent. False when out of memory. */
bool name_add(name_table *table, const char *name, int64_t index);
void name_table_free(name_table *table);

/* The choices offered in place of a wrong word. Starts zeroed, `word` apart. */
typedef struct {
    span word;
    const char *nearest; /* NULL while none is near */
    int32_t distance;
    char choices[400];
    char advice[480];
} spelling;

void spelling_offer(spelling *guess, const char *choice);
/* "; did you mean 'a'?", or nothing. */
const char *spelling_suggestion(spelling *guess);
/* The same, and then "(choose from a, b, c)". */
const char *spelling_choices(spelling *guess);

#endif
