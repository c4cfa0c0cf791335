/* The bytes of a text file, however it was saved, as UTF-8. */
#ifndef FORMULA_ENCODING_H
#define FORMULA_ENCODING_H

#include <ife/types.h>

/* Only re-encodes, for files in which a tab is not a space. The text is terminated, but
 * may hold other zeros; the caller frees it, even after a failure. */
ife_status text_convert(const char *path, const char *bytes, size_t size, char **text,
                        size_t *length, ife_error *error);

/* Says that the file is not text, and on which line `at` lies. */
ife_status binary_refuse(const char *path, const char *text, const char *at, ife_error *error);

#endif
