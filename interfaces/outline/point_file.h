/* Point files as people have them; docs/curves.md lists the forms. */
#ifndef OUTLINE_POINT_FILE_H
#define OUTLINE_POINT_FILE_H

#include "common/plane.h"

/* What stands between a point and the one before it. */
typedef enum { DIVIDER_NONE, DIVIDER_COMMENT, DIVIDER_BLANK /* or a title */ } divider;

typedef struct {
    int32_t line;
    divider before;
} point_source;

/* The arrays go back to free, even after a failure. */
typedef struct {
    point *points; /* in order round the outline */
    point_source *sources;
    int64_t count;
} point_list;

/* Reads a file's bytes; `path` only names it. Where `several` loops are expected, titles and rows
 * of NaN may divide them. Faults are reported against the key `file`. */
ife_status point_file_parse(ife_host *host, const char *path, const char *bytes, size_t size,
                            bool several, point_list *list);

#endif
