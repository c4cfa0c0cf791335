/* Files that people take for outlines, and that the curve at hand does not read. */
#ifndef OUTLINE_FOREIGN_FORMAT_H
#define OUTLINE_FOREIGN_FORMAT_H

#include "formula/unicode.h"

#include <ife/plugin.h>

typedef enum { WANTED_POINTS, WANTED_DXF } wanted_format;

/* Refuses the key `file`, naming the format and what to export instead, if the start of the text
 * shows one. A zero must follow the text, which has no byte-order mark. */
ife_status foreign_format_refuse(ife_host *host, const char *path, span text, wanted_format wanted);

#endif
