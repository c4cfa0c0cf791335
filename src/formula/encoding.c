#include "formula/encoding.h"

#include "base/memory.h"
#include "base/status.h"
#include "formula/unicode.h"

#include <errno.h>
#include <iconv.h>
#include <string.h>

static const char code_page[] = "WINDOWS-1252";

/* Takes off a byte-order mark, and returns iconv's name for the encoding; NULL for UTF-8. */
static const char *encoding_take(span *bytes) {
    static const struct {
        const char *mark, *encoding;
        size_t size;
    } marks[] = {{"\xFF\xFE\0\0", "UTF-32LE", 4},
                 {"\0\0\xFE\xFF", "UTF-32BE", 4},
                 {"\xFF\xFE", "UTF-16LE", 2},
                 {"\xFE\xFF", "UTF-16BE", 2},
                 {"\xEF\xBB\xBF", NULL, 3}};
    for (size_t k = 0; k < sizeof marks / sizeof *marks; k++)
        if (span_length(*bytes) >= marks[k].size &&
            memcmp(bytes->begin, marks[k].mark, marks[k].size) == 0) {
            bytes->begin += marks[k].size;
            if (marks[k].encoding)
                return marks[k].encoding;
            break;
        }
    /* A problem starts with ASCII, so in UTF-16 one of its first two bytes is zero. */
    if (span_length(*bytes) >= 2 && !bytes->begin[0] != !bytes->begin[1])
        return bytes->begin[0] ? "UTF-16LE" : "UTF-16BE";
    return span_is_utf8(*bytes) ? NULL : code_page;
}

ife_status binary_refuse(const char *path, const char *text, const char *at, ife_error *error) {
    long long line = 1;
    for (; text < at; text++)
        line += *text == '\n';
    return FAIL(error, IFE_BAD_INPUT,
                "%s:%lld: this is binary data, not text in UTF-8, UTF-16 or Windows-1252", path,
                line);
}

/* `text` has room for three bytes for each one read. */
static ife_status bytes_convert(const char *path, const char *encoding, span bytes, char *text,
                                size_t *length, ife_error *error) {
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return errno == ENOMEM
                   ? FAIL_MEMORY(error)
                   : FAIL(error, IFE_BAD_INPUT,
                          "%s: this system cannot read %s; save the file as UTF-8", path, encoding);
    char *in = (char *)bytes.begin, *out = text;
    size_t unread = span_length(bytes), room = 3 * unread;
    /* Another code page has bytes that this one lacks. In a comment they do no harm. */
    while (iconv(converter, &in, &unread, &out, &room) == (size_t)-1 && encoding == code_page) {
        out = stpcpy(out, "\uFFFD");
        room -= 3;
        in++;
        unread--;
    }
    iconv_close(converter);
    *length = (size_t)(out - text);
    return unread ? binary_refuse(path, text, out, error) : IFE_OK;
}

ife_status text_convert(const char *path, const char *bytes, size_t size, char **text,
                        size_t *length, ife_error *error) {
    span content = {bytes, bytes + size};
    const char *encoding = encoding_take(&content);
    *length = span_length(content);
    *text = NEW(char, (int64_t)(encoding ? 3 * *length : *length) + 1);
    if (!*text)
        return FAIL_MEMORY(error);
    if (encoding)
        return bytes_convert(path, encoding, content, *text, length, error);
    memcpy(*text, content.begin, *length);
    return IFE_OK;
}
