/* A rectangle of numbers from a file: a PNG or TIFF picture, a NumPy array or a text table.
 * Values are as stored; no gamma, profile or photometric tag is applied to them. */
#ifndef RASTER_RASTER_H
#define RASTER_RASTER_H

#include <ife/types.h>

enum { MAX_PIXELS = 1 << 28 };

typedef enum { RASTER_PNG, RASTER_TIFF, RASTER_NPY, RASTER_TABLE } raster_format;

typedef struct {
    raster_format format;
    int64_t width, height;
    double *values; /* by rows from the top; a colour gives its luma, and a palette its index */
    double white;   /* the largest value of an unsigned type; 0 for any other type */
    bool inverted;  /* a viewer shows 0 as white */
    bool coloured;  /* some pixel, or some entry of the palette, is not grey */
    int32_t palette_size;
    double *palette; /* each index's luma, from 0 to 255; NULL when there is none */
} raster;

typedef struct {
    const char *path;
    int64_t page; /* from 1; 0 takes the first, and warns if there are more */
    /* Told of what is doubtful, in messages that start with the path. */
    void (*warn)(void *user, const char *message);
    void *user;
} raster_request;

/* The contents decide the format. After a failure there is nothing to free. */
ife_status raster_read(const raster_request *request, raster *result, ife_error *error);
void raster_free(raster *r);

#endif
