/* A picture that several regions may share, so that it is decoded and contoured once, and their
 * outlines agree. */
#ifndef PICTURE_PICTURE_H
#define PICTURE_PICTURE_H

#include "raster/raster.h"

#include <ife/plugin.h>

typedef enum {
    READING_STORED,
    READING_GREY,       /* the nearest whole grey to a colour, or to a palette's */
    READING_BRIGHTNESS, /* as a viewer shows it */
    READING_COUNT
} picture_reading;

struct contour;

/* One reading of a picture's pixels. */
typedef struct {
    int64_t width, height;
    bool periodic[2];
    double *values; /* by rows from the top; -infinity stands for NaN */
    /* The regions that are one value of it each, in the order of those values. */
    struct contour **labelled;
    int64_t labelled_count, labelled_capacity;
    bool traced;
} pixel_grid;

typedef struct picture {
    struct picture *next;
    const char *path;
    int64_t page;
    raster file;
    ife_interval range; /* of the stored values that are finite */
    pixel_grid readings[READING_COUNT];
} picture;

/* Finds the picture among those of earlier regions, or reads it. Then `owned` is set, even after a
 * failure, and goes to picture_free. `page` is as in raster_request. */
ife_status picture_open(ife_host *host, const char *path, int64_t page, picture **result,
                        picture **owned);
void picture_free(picture *p);

/* NULL when out of memory. Readings that cannot differ are the same one. */
pixel_grid *picture_grid(ife_host *host, picture *p, picture_reading reading);

/* The pixel that stands at position k along an axis: past its ends, a picture wraps round or
 * carries on. */
static inline int64_t pixel_index(int64_t k, int64_t count, bool periodic) {
    if (k >= 0 && k < count)
        return k;
    if (periodic)
        return (k % count + count) % count;
    return k < 0 ? 0 : count - 1;
}

static inline const double *pixel_row(const pixel_grid *g, int64_t j) {
    return g->values + pixel_index(j, g->height, g->periodic[1]) * g->width;
}

static inline double pixel_value(const pixel_grid *g, int64_t i, int64_t j) {
    return pixel_row(g, j)[pixel_index(i, g->width, g->periodic[0])];
}

#endif
