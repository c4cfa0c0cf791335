/* Keeping a user's names as text, in formats where some characters mean more. */
#ifndef IO_OUTPUT_ESCAPE_H
#define IO_OUTPUT_ESCAPE_H

#include <stdio.h>

/* Replaces each byte that is a control character, or not part of valid UTF-8, with '?'. */
void text_make_printable(char *text);

/* For use between double quotes. */
void xml_write_text(FILE *stream, const char *text);

/* One quoted field: an apostrophe if a spreadsheet would take the text for a formula, the text,
 * and a suffix of our own. */
void csv_write_text(FILE *stream, const char *text, const char *suffix);

#endif
