#include "outline/whole_file.h"

#include "base/status.h"
#include "common/file.h"

#include <stdlib.h>

enum { LARGEST_FILE = 1 << 29 };

ife_status whole_file_read(ife_host *host, const char *path, char **bytes, size_t *size) {
    FILE *file = NULL;
    *bytes = NULL;
    TRY(file_open(host, path, &file, size));
    *bytes = *size <= LARGEST_FILE ? calloc(*size + 1, 1) : NULL;
    ife_status status = IFE_OK;
    if (*size > LARGEST_FILE)
        status = host->refuse(host, "file", "%s: is larger than the limit of %d MiB", path,
                              LARGEST_FILE >> 20);
    else if (!*bytes)
        status = IFE_NO_MEMORY;
    else if (fread(*bytes, 1, *size, file) != *size)
        status = host->refuse(host, "file", "%s: cannot be read to its end", path);
    fclose(file);
    return status;
}
