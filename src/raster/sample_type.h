/* Numbers as binary files store them. */
#ifndef RASTER_SAMPLE_TYPE_H
#define RASTER_SAMPLE_TYPE_H

#include <ife/types.h>

typedef enum { SAMPLE_UNSIGNED, SAMPLE_SIGNED, SAMPLE_FLOAT } sample_kind;

/* Those of 16, 32 or 64 bits are in this machine's byte order. Other unsigned ones are packed,
 * high bit first. */
typedef struct {
    sample_kind kind;
    int32_t bits;
} sample_type;

bool sample_type_is_known(sample_type type);
/* As in `raster`. */
double sample_type_white(sample_type type);

/* Reverses the bytes of each of n samples. */
void samples_swap(sample_type type, int64_t n, uint8_t *bytes);
/* Samples first, first + stride, and so on. The bytes need not be aligned. */
void samples_convert(sample_type type, const uint8_t *bytes, int64_t first, int64_t stride,
                     int64_t n, double *out);

#endif
