/* Stretches of UTF-8 text, and the look-alike characters that word processors put in them. */
#ifndef FORMULA_UNICODE_H
#define FORMULA_UNICODE_H

#include <ife/types.h>

/* [begin, end); not terminated. */
typedef struct {
    const char *begin, *end;
} span;

enum { UNICODE_INVALID = -1, SPAN_SHOWN = 60 };

/* For "%.*s" in a message: the start of the text, cut between characters or at a line's end. */
#define SPAN_ARGUMENTS(text) span_shown(text), (text).begin

span span_of(const char *text);
size_t span_length(span text);
int span_shown(span text);
bool span_equals(span text, const char *word);
bool span_equals_any_case(span text, const char *word);
/* Without blanks of any kind at either end. */
span span_trim(span text);
bool span_is_utf8(span text);
int64_t span_characters(span text);

/* Takes the first character off; 0 when there is none. A stray byte is UNICODE_INVALID. */
int32_t span_take(span *text);

/* The ASCII blank or operator that a character stands for, or else the character itself. */
int32_t unicode_plain(int32_t character);

/* Unlike <ctype.h>, these do not follow the locale. */
static inline bool ascii_is_digit(int32_t character) {
    return character >= '0' && character <= '9';
}

static inline char ascii_lower(char character) {
    return (char)(character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character);
}

#endif
