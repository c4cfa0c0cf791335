/* Reading all of the file that a curve's `file` key names. */
#ifndef OUTLINE_WHOLE_FILE_H
#define OUTLINE_WHOLE_FILE_H

#include <ife/plugin.h>

/* A zero follows the bytes. The caller frees them, even after a failure. */
ife_status whole_file_read(ife_host *host, const char *path, char **bytes, size_t *size);

#endif
