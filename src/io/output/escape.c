#include "io/output/escape.h"

#include "formula/unicode.h"

#include <string.h>

/* The bytes of the printable character at `text`, or 0 when there is none. */
static int printable_length(const char *text) {
    span rest = {text, text + strnlen(text, 4)};
    const int32_t code = span_take(&rest);
    const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0); /* or invalid */
    const bool noncharacter = (code & 0xFFFE) == 0xFFFE || (code >= 0xFDD0 && code <= 0xFDEF);
    return control || noncharacter ? 0 : (int)(rest.begin - text);
}

void text_make_printable(char *text) {
    while (*text) {
        const int length = printable_length(text);
        if (length == 0)
            *text++ = '?';
        text += length;
    }
}

void xml_write_text(FILE *stream, const char *text) {
    while (*text) {
        const int length = printable_length(text);
        if (length == 0)
            fputc('?', stream);
        else if (strchr("<>&\"'", *text))
            fprintf(stream, "&#%d;", *text);
        else
            fwrite(text, 1, (size_t)length, stream);
        text += length ? length : 1;
    }
}

void csv_write_text(FILE *stream, const char *text, const char *suffix) {
    fputs(*text && strchr("=+-@\t\r", *text) ? "\"'" : "\"", stream);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fprintf(stream, "%s\"", suffix);
}
