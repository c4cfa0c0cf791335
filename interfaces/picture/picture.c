#include "picture/picture.h"

#include "base/status.h"
#include "common/file.h"

#include <string.h>

ife_status picture_allocate(picture *p, uint32_t width, uint32_t height, int bits) {
    if (width == 0 || height == 0 || (uint64_t)width * height > MOST_PIXELS)
        return p->host->refuse(p->host, "file", "%s: has %u x %u pixels; the limit is %d in all",
                               p->path, width, height, MOST_PIXELS);
    p->width = width;
    p->height = height;
    p->white = (1U << bits) - 1;
    p->grey = p->host->allocate(p->host, (size_t)width * height, sizeof *p->grey);
    return p->grey ? IFE_OK : IFE_NO_MEMORY;
}

static ife_status read_by_signature(picture *p, FILE *file) {
    char start[4] = {0};
    const bool whole =
        fread(start, 1, sizeof start, file) == sizeof start && fseek(file, 0, SEEK_SET) == 0;
    if (whole && memcmp(start, "\x89PNG", 4) == 0)
        return picture_read_png(p, file);
    if (whole && (memcmp(start, "II", 2) == 0 || memcmp(start, "MM", 2) == 0))
        return picture_read_tiff(p);
    return p->host->refuse(p->host, "file", "%s: not a PNG or TIFF file%s", p->path,
                           memcmp(start, "\xFF\xD8", 2) == 0 ? ", but a JPEG; convert it" : "");
}

ife_status picture_read(picture *p) {
    FILE *file = NULL;
    size_t size = 0;
    TRY(file_open(p->host, p->path, &file, &size));
    const ife_status status = read_by_signature(p, file);
    fclose(file);
    if (status == IFE_OK && p->translucent)
        p->host->warn(p->host, "file",
                      "%s: transparency is ignored, and only the stored colours count; flatten "
                      "the image if it marks the region",
                      p->path);
    return status;
}
