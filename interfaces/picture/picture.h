/* Pictures as grey values, exactly as stored: no gamma or colour profile is applied. */
#ifndef PICTURE_PICTURE_H
#define PICTURE_PICTURE_H

#include <ife/plugin.h>

#include <stdio.h>

/* Grey values are kept in thousandths, in which the luma of a colour is whole. */
enum { GREY_UNIT = 1000, MOST_PIXELS = 1 << 28 };

typedef struct {
    ife_host *host;
    const char *path;
    int64_t width, height;
    uint32_t white; /* the file's largest possible value: 255 for 8 bits */
    uint32_t *grey; /* by rows from the top; lives as long as the instance */
    bool translucent;
} picture;

/* Fills in a picture that has its host and path. */
ife_status picture_read(picture *p);

/* For the readers of each format. */
ife_status picture_read_png(picture *p, FILE *file);
ife_status picture_read_tiff(picture *p);
ife_status picture_allocate(picture *p, uint32_t width, uint32_t height, int bits);
/* The weight in the luma (ITU-R BT.601) of red, green or blue, in GREY_UNITs. */
static inline uint32_t luma_weight(int channel) {
    return channel == 0 ? 299 : channel == 1 ? 587 : 114;
}

#endif
