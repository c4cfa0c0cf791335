/* Opening the file that a curve's `file` key names. */
#ifndef COMMON_FILE_H
#define COMMON_FILE_H

#include <ife/plugin.h>

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

/* Only a regular file will do: a study reads it once for each run, and a pipe could block. */
static inline ife_status file_open(ife_host *host, const char *path, FILE **file, size_t *size) {
    struct stat about;
    const bool exists = stat(path, &about) == 0;
    *file = exists && S_ISREG(about.st_mode) ? fopen(path, "rbe") : NULL;
    if (*file) {
        *size = (size_t)about.st_size;
        return IFE_OK;
    }
    char text[128];
    host->refuse(host, "file", "%s: cannot be read: %s", path,
                 exists && !S_ISREG(about.st_mode) ? "not a regular file"
                                                   : strerror_r(errno, text, sizeof text));
    return IFE_BAD_INPUT;
}

#endif
