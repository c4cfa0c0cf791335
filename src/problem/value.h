/* Reading an entry's value as numbers, fields or words, and saying what is wrong with it. */
#ifndef PROBLEM_VALUE_H
#define PROBLEM_VALUE_H

#include "base/status.h"
#include "problem/builder.h"

/* Writes a message that starts with the entry's place. */
void entry_blame(const builder *b, const entry *e, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define REFUSE(b, e, ...) (entry_blame((b), (e), __VA_ARGS__), IFE_BAD_INPUT)

ife_status builder_vwarn(builder *b, const char *origin, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));
ife_status builder_warn(builder *b, const char *origin, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Refuses a key that is neither in `keys`, which NULL ends, nor a parameter of `plugin`, which may
 * be NULL. */
ife_status section_check_keys(const builder *b, const section *s, const char *const *keys,
                              const ife_plugin *plugin);
/* `purpose` ends the message that says the key is missing. */
ife_status section_require(const builder *b, const section *s, const char *key, const char *purpose,
                           const entry **e);

/* The value as text, which is not empty. */
ife_status entry_text(const builder *b, const entry *e, span *text);

/* Takes the first item off a list that splits at top-level commas. False once none is left. */
bool list_take(span *list, span *item);
int64_t list_count(span list);
/* The first "1,5" in the text; empty when there is none. */
span decimal_comma_find(span text);
/* Refuses a list for its length, naming a decimal comma if there may be one. */
ife_status list_refuse(const builder *b, const entry *e, const char *wanted);

/* `item` lies in the entry's text. Numbers and constant fields are finite. */
ife_status item_number(const builder *b, const entry *e, span item, double *number);
ife_status entry_numbers(const builder *b, const entry *e, int64_t count, double *numbers);

typedef struct {
    formula_order order;
    bool derivable; /* it may be the word `exact` */
    bool geometric; /* it is a plugin's, and is never integrated */
} field_use;

ife_status item_field(const builder *b, const entry *e, span item, field_use use, ife_field *field);
/* Leaves the field as it is when the entry is NULL. */
ife_status entry_field(const builder *b, const entry *e, field_use use, ife_field *field);

/* Which of the words an item is, in any letter case. */
ife_status item_choice(const builder *b, const entry *e, span item, const char *const *words,
                       int32_t count, int32_t *choice);
/* Leaves the choice as it is when the entry is NULL. */
ife_status entry_choice(const builder *b, const entry *e, const char *const *words, int32_t count,
                        int32_t *choice);
/* yes or no, in their several spellings. Leaves the answer as it is when the entry is NULL. */
ife_status entry_yes_no(const builder *b, const entry *e, bool *yes);

#endif
