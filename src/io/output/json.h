/* Results as JSON. */
#ifndef IO_OUTPUT_JSON_H
#define IO_OUTPUT_JSON_H

#include <ife/ife.h>

#include <jansson.h>

/* Jansson's constructors give NULL when out of memory, and so does whatever is given a NULL. */

/* null unless finite. */
json_t *json_figure(double value);
json_t *json_text(const char *text);
/* Adds a member to an object, or an item to an array when the key is NULL. Takes both. */
json_t *json_with(json_t *container, const char *key, json_t *value);
/* Takes the root. */
ife_status json_finish(json_t *root, char **text, ife_error *error);

#endif
