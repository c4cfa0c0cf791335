/* Drawing to PNG, SVG or PDF. Lengths are in points, from the top left corner. */
#ifndef IO_OUTPUT_CANVAS_H
#define IO_OUTPUT_CANVAS_H

#include "io/output/writers.h"

typedef struct canvas canvas;

typedef uint32_t colour; /* 0xAARRGGBB */
static const colour BLACK = 0xFF000000, WHITE = 0xFFFFFFFF;

typedef struct {
    double left, top, width, height;
} rectangle;

enum { PIXELS_PER_POINT = 3, FONT_SIZE = 9 };

/* In a text, makes the rest an exponent. */
#define RAISED "\001"

/* A white page. */
ife_status canvas_open(output_format format, output_file *file, double width, double height,
                       canvas **result, ife_error *error);
/* Writes the page and frees the canvas. */
ife_status canvas_close(canvas *c, ife_error *error);

/* These build a path, which a stroke, a fill or a clip uses up. */
void canvas_move(canvas *c, double x, double y);
void canvas_line(canvas *c, double x, double y);
void canvas_rectangle(canvas *c, rectangle r);
void canvas_polygon(canvas *c, double x, double y, double radius, int corners, double angle);
void canvas_stroke(canvas *c, colour ink, double width, bool dashed);
void canvas_fill(canvas *c, colour ink);
void canvas_clip(canvas *c);
void canvas_unclip(canvas *c);

/* `anchor` is 0, 0.5 or 1 to have the text's start, middle or end at x. The middle of its digits
 * is at y. Upright text reads from the bottom up. */
void canvas_text(canvas *c, double x, double y, double anchor, bool upright, const char *text);
/* A generous guess, for laying out a page before it exists. */
double text_width(const char *text);

/* Opaque pixels, top row first, spread over a rectangle. Until canvas_image_end, drawing goes
 * into those pixels, and so adds nothing to a vector file. */
void canvas_image_begin(canvas *c, colour *pixels, int32_t columns, int32_t rows, rectangle r);
void canvas_image_end(canvas *c);

#endif
