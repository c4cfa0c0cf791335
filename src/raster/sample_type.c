#include "raster/sample_type.h"

#include <math.h>
#include <string.h>

bool sample_type_is_known(sample_type type) {
    if (type.bits == 16 || type.bits == 32 || type.bits == 64)
        return true;
    if (type.kind == SAMPLE_UNSIGNED)
        return type.bits >= 1 && type.bits < 16;
    return type.kind == SAMPLE_SIGNED && type.bits == 8;
}

double sample_type_white(sample_type type) {
    return type.kind == SAMPLE_UNSIGNED ? ldexp(1, type.bits) - 1 : 0;
}

void samples_swap(sample_type type, int64_t n, uint8_t *bytes) {
    const int32_t size = type.bits / 8;
    for (int64_t i = 0; i < n; i++, bytes += size)
        for (int32_t k = 0; k < size / 2; k++) {
            const uint8_t first = bytes[k];
            bytes[k] = bytes[size - 1 - k];
            bytes[size - 1 - k] = first;
        }
}

/* IEEE 754 binary16: a sign, 5 bits of exponent biased by 15, and 10 of fraction. */
static double half_value(uint16_t bits) {
    const int32_t exponent = bits >> 10 & 31, fraction = bits & 1023;
    double size = ldexp(1024 + fraction, exponent - 25);
    if (exponent == 0)
        size = ldexp(fraction, -24);
    else if (exponent == 31)
        size = fraction ? NAN : INFINITY;
    return bits >> 15 ? -size : size;
}

static double packed_value(const uint8_t *bytes, int64_t index, int32_t bits) {
    uint32_t value = 0;
    for (int64_t bit = index * bits; bit < (index + 1) * bits; bit++)
        value = value << 1 | (bytes[bit / 8] >> (7 - bit % 8) & 1);
    return value;
}

#define CONVERT(stored, value_of)                                                                  \
    for (int64_t i = 0; i < n; i++) {                                                              \
        stored sample;                                                                             \
        memcpy(&sample, bytes + (first + i * stride) * (int64_t)sizeof sample, sizeof sample);     \
        out[i] = value_of(sample);                                                                 \
    }                                                                                              \
    break
#define TYPE_CODE(kind, bits) (4 * (bits) + (kind))

void samples_convert(sample_type type, const uint8_t *bytes, int64_t first, int64_t stride,
                     int64_t n, double *out) {
    switch (TYPE_CODE((int32_t)type.kind, type.bits)) {
    case TYPE_CODE(SAMPLE_UNSIGNED, 8):
        CONVERT(uint8_t, (double));
    case TYPE_CODE(SAMPLE_UNSIGNED, 16):
        CONVERT(uint16_t, (double));
    case TYPE_CODE(SAMPLE_UNSIGNED, 32):
        CONVERT(uint32_t, (double));
    case TYPE_CODE(SAMPLE_UNSIGNED, 64):
        CONVERT(uint64_t, (double));
    case TYPE_CODE(SAMPLE_SIGNED, 8):
        CONVERT(int8_t, (double));
    case TYPE_CODE(SAMPLE_SIGNED, 16):
        CONVERT(int16_t, (double));
    case TYPE_CODE(SAMPLE_SIGNED, 32):
        CONVERT(int32_t, (double));
    case TYPE_CODE(SAMPLE_SIGNED, 64):
        CONVERT(int64_t, (double));
    case TYPE_CODE(SAMPLE_FLOAT, 16):
        CONVERT(uint16_t, half_value);
    case TYPE_CODE(SAMPLE_FLOAT, 32):
        CONVERT(float, (double));
    case TYPE_CODE(SAMPLE_FLOAT, 64):
        CONVERT(double, (double));
    default:
        for (int64_t i = 0; i < n; i++)
            out[i] = packed_value(bytes, first + i * stride, type.bits);
    }
}
