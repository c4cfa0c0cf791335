#include "io/output/json.h"

#include "base/status.h"
#include "base/text.h"
#include "io/output/escape.h"

#include <math.h>
#include <stdlib.h>

json_t *json_figure(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *json_text(const char *text) {
    if (!text)
        return json_null();
    char *copy = text_copy(text);
    if (!copy)
        return NULL;
    text_make_printable(copy);
    json_t *string = json_string(copy);
    free(copy);
    return string;
}

json_t *json_with(json_t *container, const char *key, json_t *value) {
    if ((key ? json_object_set_new(container, key, value)
             : json_array_append_new(container, value)) == 0)
        return container;
    json_decref(container);
    return NULL;
}

ife_status json_finish(json_t *root, char **text, ife_error *error) {
    locale_t previous = locale_enter();
    /* Into our own buffer: the host program may have given Jansson another allocator. */
    const size_t size = root ? json_dumpb(root, NULL, 0, JSON_INDENT(2)) : 0;
    *text = size ? calloc(size + 2, 1) : NULL;
    if (*text && json_dumpb(root, *text, size, JSON_INDENT(2)) == size) {
        (*text)[size] = '\n';
    } else {
        free(*text);
        *text = NULL;
    }
    locale_leave(previous);
    json_decref(root);
    return *text ? IFE_OK : FAIL_MEMORY(error);
}
