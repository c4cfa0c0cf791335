#include "io/input/decode.h"

#include "base/memory.h"
#include "base/status.h"
#include "formula/unicode.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { READ_STEP = 1 << 16, END_OF_FILE_MARK = 0x1A };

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

static ife_status binary_refuse(const char *path, const char *text, const char *at,
                                ife_error *error) {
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

/* In place. Each character stays one character, so columns are kept. */
static ife_status text_normalise(const char *path, char *text, size_t length, ife_error *error) {
    char *out = text;
    for (span rest = {text, text + length}; rest.begin < rest.end;) {
        const char *start = rest.begin;
        const int32_t character = span_take(&rest);
        if (character == '\r' && rest.begin < rest.end && *rest.begin == '\n')
            continue;
        if (character == END_OF_FILE_MARK && rest.begin == rest.end)
            break;
        if (character == '\r' || character == '\n' || character == 0x2028 || character == 0x2029)
            *out++ = '\n';
        else if (unicode_plain(character) == ' ')
            *out++ = ' ';
        else if (character < ' ')
            return binary_refuse(path, text, out, error);
        else
            while (start < rest.begin)
                *out++ = *start++;
    }
    *out = '\0';
    return IFE_OK;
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

ife_status text_decode(const char *path, const char *bytes, size_t size, char **text,
                       ife_error *error) {
    size_t length = 0;
    ife_status status = text_convert(path, bytes, size, text, &length, error);
    if (status == IFE_OK)
        status = text_normalise(path, *text, length, error);
    if (status != IFE_OK) {
        free(*text);
        *text = NULL;
    }
    return status;
}

static ife_status read_refuse(const char *path, ife_error *error) {
    char reason[128];
    return FAIL(error, IFE_BAD_INPUT, "%s: cannot be read: %s", path,
                strerror_r(errno, reason, sizeof reason));
}

/* A pipe has no size to ask for, so the limit is also watched while reading. */
static ife_status stream_read(const char *path, FILE *file, char **bytes, int64_t *size,
                              ife_error *error) {
    struct stat about;
    if (fstat(fileno(file), &about) != 0)
        return read_refuse(path, error);
    if (S_ISDIR(about.st_mode))
        return FAIL(error, IFE_BAD_INPUT, "%s: is a folder (a directory), not a problem file",
                    path);
    for (int64_t capacity = 0; about.st_size <= MAX_FILE_BYTES && *size <= MAX_FILE_BYTES;) {
        if (!ARRAY_RESERVE(*bytes, capacity, *size + READ_STEP))
            return FAIL_MEMORY(error);
        *size += (int64_t)fread(*bytes + *size, 1, READ_STEP, file);
        if (ferror(file))
            return read_refuse(path, error);
        if (feof(file) && *size <= MAX_FILE_BYTES)
            return IFE_OK;
    }
    return FAIL(error, IFE_BAD_INPUT, "%s: is larger than the limit of %d MiB for a problem file",
                path, MAX_FILE_BYTES >> 20);
}

ife_status text_read(const char *path, char **text, ife_error *error) {
    *text = NULL;
    FILE *file = fopen(path, "rbe");
    if (!file)
        return errno == ENOMEM ? FAIL_MEMORY(error) : read_refuse(path, error);
    char *bytes = NULL;
    int64_t size = 0;
    ife_status status = stream_read(path, file, &bytes, &size, error);
    fclose(file);
    if (status == IFE_OK)
        status = text_decode(path, bytes, (size_t)size, text, error);
    free(bytes);
    return status;
}
