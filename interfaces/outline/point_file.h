/* Point files as people have them; docs/curves.md lists the forms. */
#ifndef OUTLINE_POINT_FILE_H
#define OUTLINE_POINT_FILE_H

#include "common/plane.h"

/* The points in order around the outline, with room for one more. They live as long as the
 * instance. Faults are reported against the key `file`. */
ife_status point_file_read(ife_host *host, const char *path, point **points, int64_t *count);

/* The same for a file's bytes; `path` only names it. */
ife_status point_file_parse(ife_host *host, const char *path, const char *bytes, size_t size,
                            point **points, int64_t *count);

#endif
