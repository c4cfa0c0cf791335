/* Cairo is loaded when a picture is drawn: with the twenty libraries behind it, linking it would
 * double the time that every run takes to start. */
#include "io/output/canvas.h"

#include "base/memory.h"
#include "base/status.h"
#include "base/text.h"
#include "io/output/escape.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <cairo.h>
#include <dlfcn.h>
#include <math.h>
#include <string.h>

// clang-format off
#define CAIRO_FUNCTIONS(F)                                                                         \
    F(clip) F(close_path) F(create) F(destroy) F(fill) F(font_options_create)                      \
    F(font_options_destroy) F(font_options_set_antialias) F(font_options_set_hint_metrics)         \
    F(font_options_set_hint_style) F(get_source) F(get_target) F(image_surface_create)             \
    F(image_surface_create_for_data) F(line_to) F(move_to) F(paint) F(pattern_set_filter)          \
    F(pdf_surface_create_for_stream) F(rectangle) F(rel_move_to) F(reset_clip) F(restore)          \
    F(rotate) F(save) F(scale) F(select_font_face) F(set_dash) F(set_font_options)                 \
    F(set_font_size) F(set_line_cap) F(set_line_join) F(set_line_width) F(set_source_rgba)         \
    F(set_source_surface) F(show_text) F(status) F(status_to_string) F(stroke)                     \
    F(surface_destroy) F(surface_finish) F(surface_status) F(surface_write_to_png_stream)          \
    F(svg_surface_create_for_stream) F(text_extents) F(translate)
// clang-format on
#define DECLARE(name) __typeof__(cairo_##name) *name; // NOLINT(bugprone-macro-parentheses)
#define ENTRY(name) {"cairo_" #name, offsetof(canvas, name)},

struct canvas {
    CAIRO_FUNCTIONS(DECLARE)
    output_format format;
    output_file *file;
    cairo_t *page;
    cairo_t *cr;     /* the page, or an image on it */
    rectangle image; /* that image's place */
    double pixel[2]; /* and the size of its pixels */
    cairo_status_t image_status;
};

static const double EXPONENT_SIZE = 0.72; /* of the font's */

static ife_status load_cairo(canvas *c, ife_error *error) {
    static const struct {
        const char *name;
        size_t offset;
    } entries[] = {CAIRO_FUNCTIONS(ENTRY)};
    void *library = dlopen("libcairo.so.2", RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    void *function = library;
    for (size_t k = 0; function && k < sizeof entries / sizeof *entries; k++) {
        function = dlsym(library, entries[k].name);
        memcpy((char *)c + entries[k].offset, &function, sizeof function);
    }
    const ife_status status = function
                                  ? IFE_OK
                                  : FAIL(error, IFE_WRITE_FAILED, "%s: pictures need cairo: %s",
                                         c->file->path, dlerror());
    if (library)
        dlclose(library);
    return status;
}

static cairo_status_t write_bytes(void *stream, const unsigned char *data, unsigned int length) {
    return fwrite(data, 1, length, stream) == length ? CAIRO_STATUS_SUCCESS
                                                     : CAIRO_STATUS_WRITE_ERROR;
}

/* Takes the surface. */
static cairo_t *new_context(const canvas *c, cairo_surface_t *surface) {
    cairo_t *cr = c->create(surface);
    c->surface_destroy(surface);
    c->set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
    c->set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
    return cr;
}

static void set_ink(const canvas *c, colour ink) {
    c->set_source_rgba(c->cr, (ink >> 16 & 255) / 255.0, (ink >> 8 & 255) / 255.0,
                       (ink & 255) / 255.0, (ink >> 24) / 255.0);
}

static void set_font(const canvas *c) {
    cairo_font_options_t *options = c->font_options_create();
    c->font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    c->font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    c->font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
    c->set_font_options(c->cr, options);
    c->font_options_destroy(options);
    c->select_font_face(c->cr, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
}

ife_status canvas_open(output_format format, output_file *file, double width, double height,
                       canvas **result, ife_error *error) {
    canvas *c = NEW(canvas, 1);
    if (!c)
        return FAIL_MEMORY(error);
    c->format = format;
    c->file = file;
    if (load_cairo(c, error) != IFE_OK) {
        free(c);
        return IFE_WRITE_FAILED;
    }
    width = ceil(width);
    height = ceil(height);
    cairo_surface_t *surface =
        format == FORMAT_PNG
            ? c->image_surface_create(CAIRO_FORMAT_RGB24, PIXELS_PER_POINT * (int)width,
                                      PIXELS_PER_POINT * (int)height)
            : (format == FORMAT_SVG
                   ? c->svg_surface_create_for_stream
                   : c->pdf_surface_create_for_stream)(write_bytes, file->stream, width, height);
    c->cr = c->page = new_context(c, surface);
    if (format == FORMAT_PNG)
        c->scale(c->cr, PIXELS_PER_POINT, PIXELS_PER_POINT);
    set_font(c);
    set_ink(c, WHITE);
    c->paint(c->cr);
    *result = c;
    return IFE_OK;
}

ife_status canvas_close(canvas *c, ife_error *error) {
    cairo_surface_t *surface = c->get_target(c->page);
    cairo_status_t outcome = c->image_status ? c->image_status : c->status(c->page);
    if (!outcome && c->format == FORMAT_PNG)
        outcome = c->surface_write_to_png_stream(surface, write_bytes, c->file->stream);
    c->surface_finish(surface);
    if (!outcome)
        outcome = c->surface_status(surface);
    ife_status status = file_status(c->file, error);
    if (status == IFE_OK && outcome)
        status = FAIL(error, outcome == CAIRO_STATUS_NO_MEMORY ? IFE_NO_MEMORY : IFE_WRITE_FAILED,
                      "%s: cannot draw: %s", c->file->path, c->status_to_string(outcome));
    c->destroy(c->page);
    free(c);
    return status;
}

void canvas_move(canvas *c, double x, double y) {
    c->move_to(c->cr, x, y);
}

void canvas_line(canvas *c, double x, double y) {
    c->line_to(c->cr, x, y);
}

void canvas_rectangle(canvas *c, rectangle r) {
    c->rectangle(c->cr, r.left, r.top, r.width, r.height);
}

void canvas_polygon(canvas *c, double x, double y, double radius, int corners, double angle) {
    for (int k = 0; k < corners; k++) {
        const double turn = angle + 2 * M_PI * k / corners;
        (k == 0 ? c->move_to : c->line_to)(c->cr, x + radius * sin(turn), y - radius * cos(turn));
    }
    c->close_path(c->cr);
}

void canvas_stroke(canvas *c, colour ink, double width, bool dashed) {
    static const double dashes[] = {3, 3};
    set_ink(c, ink);
    c->set_line_width(c->cr, width);
    c->set_dash(c->cr, dashes, dashed ? 2 : 0, 0);
    c->stroke(c->cr);
}

void canvas_fill(canvas *c, colour ink) {
    set_ink(c, ink);
    c->fill(c->cr);
}

void canvas_clip(canvas *c) {
    c->clip(c->cr);
}

void canvas_unclip(canvas *c) {
    c->reset_clip(c->cr);
}

static double advance(const canvas *c, const char *text, double size) {
    cairo_text_extents_t extents;
    c->set_font_size(c->cr, size);
    c->text_extents(c->cr, text, &extents);
    return extents.x_advance;
}

void canvas_text(canvas *c, double x, double y, double anchor, bool upright, const char *text) {
    char base[256];
    text_format(base, sizeof base, "%.*s", (int)strcspn(text, RAISED), text);
    text_make_printable(base);
    const char *mark = strchr(text, RAISED[0]), *exponent = mark ? mark + 1 : "";
    c->save(c->cr);
    set_ink(c, BLACK);
    c->translate(c->cr, x, y);
    c->rotate(c->cr, upright ? -M_PI / 2 : 0);
    const double raised = advance(c, exponent, EXPONENT_SIZE * FONT_SIZE);
    c->move_to(c->cr, -anchor * (advance(c, base, FONT_SIZE) + raised), 0.365 * FONT_SIZE);
    c->show_text(c->cr, base);
    c->set_font_size(c->cr, EXPONENT_SIZE * FONT_SIZE);
    c->rel_move_to(c->cr, 0, -0.42 * FONT_SIZE);
    c->show_text(c->cr, exponent);
    c->restore(c->cr);
}

double text_width(const char *text) {
    double width = 0, size = FONT_SIZE;
    for (; *text; text++) {
        if (*text == RAISED[0])
            size *= EXPONENT_SIZE;
        else if (((unsigned char)*text & 0xC0) != 0x80)
            width += size * (strchr(" .,", *text) ? 0.33 : *text & 0x80 ? 0.85 : 0.65);
    }
    return width;
}

void canvas_image_begin(canvas *c, colour *pixels, int32_t columns, int32_t rows, rectangle r) {
    c->cr = new_context(c, c->image_surface_create_for_data((unsigned char *)pixels,
                                                            CAIRO_FORMAT_RGB24, columns, rows,
                                                            columns * (int)sizeof *pixels));
    c->image = r;
    c->pixel[0] = r.width / columns;
    c->pixel[1] = r.height / rows;
    c->scale(c->cr, 1 / c->pixel[0], 1 / c->pixel[1]);
    c->translate(c->cr, -r.left, -r.top);
}

void canvas_image_end(canvas *c) {
    c->save(c->page);
    c->translate(c->page, c->image.left, c->image.top);
    c->scale(c->page, c->pixel[0], c->pixel[1]);
    c->set_source_surface(c->page, c->get_target(c->cr), 0, 0);
    c->pattern_set_filter(c->get_source(c->page), CAIRO_FILTER_NEAREST);
    c->paint(c->page);
    c->restore(c->page);
    c->image_status = c->status(c->cr);
    c->destroy(c->cr);
    c->cr = c->page;
}
