/* Text DXF is a list of tags. Each is two lines: a group code, which tells what the value means,
 * and the value. A tag with code 0 starts a record, such as an entity, and names its kind. */
#ifndef DRAWING_DXF_TAGS_H
#define DRAWING_DXF_TAGS_H

#include "common/plane.h"
#include "formula/unicode.h"

/* For messages. */
typedef struct {
    ife_host *host;
    const char *path;
} dxf_source;

/* Both report against the key `file`; a refusal is IFE_BAD_INPUT for static analysis to see. */
#define DXF_REFUSE(source, line, format, ...)                                                      \
    ((source)->host->refuse((source)->host, "file", "%s:%d: " format, (source)->path, (int)(line), \
                            __VA_ARGS__),                                                          \
     IFE_BAD_INPUT)
#define DXF_WARN(source, line, format, ...)                                                        \
    (source)->host->warn((source)->host, "file", "%s:%d: " format, (source)->path, (int)(line),    \
                         __VA_ARGS__)

/* Codes with one meaning in every record. A point's y and z come 10 and 20 after its x. */
enum {
    CODE_END = -1, /* there are no more tags */
    CODE_KIND = 0,
    CODE_NAME = 2,
    CODE_LAYER = 8,
    CODE_POINT = 10,
    CODE_SECOND_POINT = 11,
    CODE_FLAGS = 70,
    CODE_EXTRUSION = 210,
    TO_Y = 10,
    TO_Z = 20
};

typedef struct {
    int32_t code;
    span value;   /* without blanks at either end */
    int32_t line; /* of the value */
} dxf_tag;

typedef struct {
    span rest;
    int32_t line; /* of the latest value */
} dxf_cursor;

/* Takes the next tag that is no comment. */
ife_status dxf_tag_take(const dxf_source *source, dxf_cursor *cursor, dxf_tag *tag);

/* Refuses a value that is no finite number. Needs the "C" locale. */
ife_status dxf_tag_number(const dxf_source *source, const dxf_tag *tag, double *number);

/* The numbers in a record, by code. Of a code that repeats, the last value is kept. */
enum { NUMBER_CODES = 240 };
typedef struct {
    double values[NUMBER_CODES];
    int32_t counts[NUMBER_CODES];
} dxf_numbers;

/* Reads from a cursor that stands after a record's first tag, up to the next record. */
ife_status dxf_numbers_read(const dxf_source *source, dxf_cursor cursor, dxf_numbers *numbers);

static inline double dxf_number_or(const dxf_numbers *numbers, int32_t code, double fallback) {
    return numbers->counts[code] > 0 ? numbers->values[code] : fallback;
}

/* The low 16 bits of a whole number. */
static inline int32_t dxf_flags(const dxf_numbers *numbers) {
    return (int32_t)fmod(numbers->values[CODE_FLAGS], 1 << 16);
}

static inline point dxf_point(const dxf_numbers *numbers, int32_t code) {
    return (point){numbers->values[code], numbers->values[code + TO_Y]};
}

#endif
