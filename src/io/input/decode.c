#include "io/input/decode.h"

#include "base/memory.h"
#include "base/status.h"
#include "formula/unicode.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

enum { READ_STEP = 1 << 16, END_OF_FILE_MARK = 0x1A };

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
