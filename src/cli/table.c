#include "table.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void table_add(table *t, const char *format, ...) {
    for (int attempt = 0; attempt < 2 && !t->out_of_memory; attempt++) {
        va_list values;
        va_start(values, format);
        char *end = t->text ? t->text + t->length : NULL;
        // NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): started just above
        const size_t length = (size_t)vsnprintf(end, t->capacity - t->length, format, values);
        va_end(values);
        if (t->length + length < t->capacity) {
            t->length += length;
            return;
        }
        t->capacity = 2 * (t->length + length + 1);
        char *larger = realloc(t->text, t->capacity);
        t->out_of_memory = !larger;
        if (larger)
            t->text = larger;
    }
}

void table_number(table *t, char style, int precision, double value) {
    value += 0.0; /* no negative zero */
    if (isnan(value))
        table_add(t, "-\t");
    else if (style == 'e')
        table_add(t, "%.*e\t", precision, value);
    else if (style == 'f')
        table_add(t, "%.*f\t", precision, value);
    else
        table_add(t, "%.*g\t", precision, value);
}

void table_words(table *t, const char *text) {
    for (; text && *text; text++)
        table_add(t, "%c", (unsigned char)*text < ' ' ? ' ' : *text);
}

void table_text(table *t, const char *text) {
    table_words(t, text);
    table_add(t, "\t");
}

/* In characters of UTF-8. */
static int cell_width(const char *cell, size_t length) {
    int width = 0;
    for (size_t k = 0; k < length; k++)
        width += ((unsigned char)cell[k] & 0xC0) != 0x80;
    return width;
}

/* Measures the columns into `widths`, or else prints them. */
static void walk_cells(const table *t, int widths[TABLE_COLUMNS], bool print) {
    const int last_letter = (int)strlen(t->alignment) - 1;
    int column = 0, blanks = 0; /* owed, so that no line ends in them */
    for (const char *cell = t->text; cell < t->text + t->length;) {
        const size_t length = strcspn(cell, "\t\n");
        const int width = cell_width(cell, length);
        if (width > widths[column])
            widths[column] = width;
        const int padding = widths[column] - width;
        const bool right = t->alignment[column < last_letter ? column : last_letter] == 'r';
        blanks += right ? padding : 0;
        if (print && length > 0) {
            printf("%*s%.*s", blanks, "", (int)length, cell);
            blanks = 0;
        }
        blanks += 2 + (right ? 0 : padding);
        column += column < TABLE_COLUMNS - 1;
        if (cell[length] == '\n') {
            column = blanks = 0;
            if (print)
                putchar('\n');
        }
        cell += length + 1;
    }
}

ife_status table_print(table *t, ife_error *error) {
    int widths[TABLE_COLUMNS] = {0};
    if (t->text && !t->out_of_memory) {
        walk_cells(t, widths, false);
        walk_cells(t, widths, true);
    }
    free(t->text);
    return t->out_of_memory ? FAIL(error, IFE_NO_MEMORY, "out of memory") : IFE_OK;
}
