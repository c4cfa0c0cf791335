/* From R2007 on, names are in UTF-8. Before, they are in the code page that the header names, with
 * \U+XXXX for a character that it lacks. */
#include "drawing/dxf_layers.h"

#include "base/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { ESCAPE_LENGTH = sizeof "\\U+XXXX" - 1, MOST_UTF8_BYTES = 3 };

/* "ANSI_1251" and "DOS850" are iconv's CP1251 and CP850. */
static ife_status converter_open(span code_page, dxf_layers *layers) {
    while (code_page.begin < code_page.end && !ascii_is_digit(*code_page.begin))
        code_page.begin++;
    char name[32];
    text_format(name, sizeof name, "CP%.*s", SPAN_ARGUMENTS(code_page));
    layers->converter = iconv_open("UTF-8", name);
    if ((intptr_t)layers->converter == -1 && errno != ENOMEM)
        layers->converter = iconv_open("UTF-8", "CP1252");
    layers->converts = (intptr_t)layers->converter != -1;
    return !layers->converts && errno == ENOMEM ? IFE_NO_MEMORY : IFE_OK;
}

ife_status dxf_layers_open(const dxf_source *source, const dxf_index *index, const char *key,
                           dxf_layers *layers) {
    *layers = (dxf_layers){0};
    while (key) {
        const char *end = key + strcspn(key, ",");
        span name = span_trim((span){key, end});
        if (span_length(name) >= 2 && *name.begin == '"' && name.end[-1] == '"')
            name = (span){name.begin + 1, name.end - 1};
        if (span_length(name) == 0 || layers->chosen_count == MOST_CHOSEN)
            return source->host->refuse(source->host, "layer",
                                        "name 1 to %d layers, with commas between them",
                                        MOST_CHOSEN);
        layers->chosen[layers->chosen_count++] = name;
        key = *end ? end + 1 : NULL;
    }
    return converter_open(index->code_page, layers);
}

void dxf_layers_close(dxf_layers *layers) {
    if (layers->converts)
        iconv_close(layers->converter);
}

/* 0 unless an escape stands at c. */
static long escaped_character(const char *c) {
    if (strncmp(c, "\\U+", 3) != 0 || strspn(c + 3, "0123456789abcdefABCDEF") < 4)
        return 0;
    const char digits[] = {c[3], c[4], c[5], c[6], '\0'};
    return strtol(digits, NULL, 16);
}

/* In place, since an escape is longer than its character. */
static void escapes_resolve(char *text) {
    char *to = text;
    for (const char *from = text; *from;) {
        const long character = escaped_character(from);
        if (character < ' ') {
            *to++ = *from++;
            continue;
        }
        from += ESCAPE_LENGTH;
        const int trailing = (character >= 0x80) + (character >= 0x800);
        static const int leads[MOST_UTF8_BYTES] = {0, 0xC0, 0xE0};
        *to++ = (char)(leads[trailing] | character >> 6 * trailing);
        for (int k = trailing - 1; k >= 0; k--)
            *to++ = (char)(0x80 | (character >> 6 * k & 0x3F));
    }
    *to = '\0';
}

layer_name dxf_layer_name(const dxf_layers *layers, span spelt) {
    layer_name name;
    char *in = (char *)spelt.begin, *out = name.text;
    size_t unread = span_length(spelt), room = LAYER_NAME_SIZE - 1;
    if (layers->converts && !span_is_utf8(spelt)) {
        /* A name that does not convert is cut there, and then matches no other. */
        if (iconv(layers->converter, &in, &unread, &out, &room) == (size_t)-1 && room > 0) {
            *out++ = '?';
            room--;
        }
        iconv(layers->converter, NULL, NULL, &out, &room);
    } else {
        out = mempcpy(out, in, unread < room ? unread : room);
    }
    *out = '\0';
    escapes_resolve(name.text);
    return name;
}

static bool is_chosen(const dxf_layers *layers, int32_t k, const layer_name *name) {
    return dxf_names_compare(layers->chosen[k], span_of(name->text)) == 0;
}

bool dxf_layer_is_selected(const dxf_layers *layers, span spelt) {
    if (layers->chosen_count == 0)
        return true;
    const layer_name name = dxf_layer_name(layers, spelt);
    for (int32_t k = 0; k < layers->chosen_count; k++)
        if (is_chosen(layers, k, &name))
            return true;
    return false;
}

void dxf_layer_note(dxf_layers *layers, span spelt) {
    for (int32_t k = 0; k < layers->listed_count; k++)
        if (dxf_names_compare(layers->listed[k], spelt) == 0)
            return;
    if (layers->listed_count <= MOST_LISTED)
        layers->listed[layers->listed_count++] = spelt;
    const layer_name name = dxf_layer_name(layers, spelt);
    for (int32_t k = 0; k < layers->chosen_count; k++)
        layers->used[k] |= is_chosen(layers, k, &name);
}

layer_name dxf_layers_list(const dxf_layers *layers) {
    layer_name list = {""};
    for (int32_t k = 0; k < layers->listed_count; k++) {
        const size_t length = strlen(list.text);
        const layer_name name = dxf_layer_name(layers, layers->listed[k]);
        if (k < MOST_LISTED)
            text_format(list.text + length, sizeof list.text - length, "%s'%.*s'", k ? ", " : "",
                        SPAN_ARGUMENTS(span_of(name.text)));
        else
            text_format(list.text + length, sizeof list.text - length, " and more");
    }
    return list;
}

ife_status dxf_layers_check(const dxf_source *source, const dxf_layers *layers) {
    for (int32_t k = 0; k < layers->chosen_count; k++)
        if (!layers->used[k])
            return source->host->refuse(
                source->host, "layer", "%s has no curve on a layer '%.*s'%s%s", source->path,
                SPAN_ARGUMENTS(layers->chosen[k]), layers->listed_count ? "; it has some on " : "",
                dxf_layers_list(layers).text);
    return IFE_OK;
}
