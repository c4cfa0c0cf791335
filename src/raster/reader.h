/* What the readers of each format share. */
#ifndef RASTER_READER_H
#define RASTER_READER_H

#include "base/status.h"
#include "raster/raster.h"

#include <stdio.h>

typedef struct {
    const raster_request *request;
    FILE *file; /* at its start */
    int64_t size;
    raster *result;
    bool translucent;
    ife_error *error;
} raster_reader;

ife_status raster_read_png(raster_reader *r);
ife_status raster_read_tiff(raster_reader *r);
ife_status raster_read_npy(raster_reader *r);
ife_status raster_read_table(raster_reader *r);

/* These two put the path before the message. */
void raster_blame(const raster_reader *r, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void raster_warn(const raster_reader *r, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
#define RASTER_REFUSE(r, ...) (raster_blame((r), __VA_ARGS__), IFE_BAD_INPUT)

/* Checks the size against the limits, and allocates the values. */
ife_status raster_allocate(raster_reader *r, int64_t width, int64_t height);
/* The page that was asked for, from 0, in a file that has `count` of them. */
ife_status raster_page(const raster_reader *r, int64_t count, int64_t *index);

/* The luma of ITU-R BT.601. A grey keeps its value exactly. */
static inline double raster_luma(raster *picture, double red, double green, double blue) {
    if (red == green && green == blue)
        return red;
    picture->coloured = true;
    return (299 * red + 587 * green + 114 * blue) / 1000;
}

#endif
