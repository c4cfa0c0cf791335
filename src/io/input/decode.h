/* A text file, however it was saved, as UTF-8 with '\n' between its lines and plain spaces. */
#ifndef IO_INPUT_DECODE_H
#define IO_INPUT_DECODE_H

#include "formula/encoding.h"

enum { MAX_FILE_BYTES = 64 << 20 };

/* The caller frees the text, which is terminated. `path` is for messages. */
ife_status text_decode(const char *path, const char *bytes, size_t size, char **text,
                       ife_error *error);
ife_status text_read(const char *path, char **text, ife_error *error);

#endif
