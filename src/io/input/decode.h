/* A text file, however it was saved, as UTF-8 with '\n' between its lines and plain spaces. */
#ifndef IO_INPUT_DECODE_H
#define IO_INPUT_DECODE_H

#include <ife/types.h>

enum { MAX_FILE_BYTES = 64 << 20 };

/* Only re-encodes, for point files, in which a tab is not a space. The text is terminated, but
 * may hold other zeros; the caller frees it, even after a failure. */
ife_status text_convert(const char *path, const char *bytes, size_t size, char **text,
                        size_t *length, ife_error *error);

/* The caller frees the text, which is terminated. `path` is for messages. */
ife_status text_decode(const char *path, const char *bytes, size_t size, char **text,
                       ife_error *error);
ife_status text_read(const char *path, char **text, ife_error *error);

#endif
