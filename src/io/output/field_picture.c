/* A picture of a solution: bands of colour, contours, interfaces, axes and a colour bar.
 * The bands are pixels and the rest is lines, so a file's size does not grow with the grid. */
#include "base/memory.h"
#include "base/status.h"
#include "io/output/axis.h"
#include "io/output/isolines.h"
#include "io/output/lattice.h"

#include <math.h>

enum { MOST_BANDS = 24, MARGIN = 5, BAR_WIDTH = 10, BAR_GAP = 12 };
enum { SHORT_SIDE = 288, LONG_SIDE = 450, THINNEST = 24 }; /* of the frame, in points */
enum { MOST_VECTOR_STRETCHES = 12000 };

typedef struct {
    const ife_solution *solution;
    const model *m;
    int32_t columns, rows; /* of pixels */
    double *values;
    colour *pixels;
    uint8_t *marks;
    ife_interval range; /* of the values */
    double step;        /* between levels, which start at bar.range.low */
    int bands;
    axis x, y, bar;
    rectangle frame, bar_frame;
    double width, height;
    pen pen;
} picture;

/* Viridis, by van der Walt and Smith (CC0), through nine of its colours. */
static colour band_colour(const picture *p, int band) {
    static const colour keys[] = {0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C,
                                  0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725};
    const double t = 8 * (band + 0.5) / p->bands, part = t - floor(t);
    colour blend = BLACK;
    for (int shift = 0; shift < 24; shift += 8)
        blend |= (colour)lround((1 - part) * (keys[(int)t] >> shift & 255) +
                                part * (keys[(int)t + 1] >> shift & 255))
                 << shift;
    return blend;
}

/* True to shape, unless the domain would be a sliver. */
static void choose_frame(picture *p) {
    const ife_box d = p->m->domain;
    const double aspect = (d.x.high - d.x.low) / (d.y.high - d.y.low);
    const double width = fmin(LONG_SIDE, aspect * (aspect < 0.8 ? 360 : SHORT_SIDE));
    p->frame.width = round(fmax(THINNEST, width));
    p->frame.height = round(fmax(THINNEST, width / aspect));
    p->columns = PIXELS_PER_POINT * (int32_t)p->frame.width;
    p->rows = PIXELS_PER_POINT * (int32_t)p->frame.height;
}

static ife_status keep_row(void *user, int64_t row, const sample *samples, ife_error *error) {
    (void)error;
    picture *p = user;
    for (int32_t i = 0; i < p->columns; i++) {
        const double u = isfinite(samples[i].u) ? samples[i].u : NAN;
        p->values[(p->rows - 1 - row) * p->columns + i] = u;
        p->range = (ife_interval){fmin(p->range.low, u), fmax(p->range.high, u)};
    }
    return IFE_OK;
}

static void choose_bands(picture *p) {
    const double low = isnan(p->range.low) ? 0 : p->range.low, span = p->range.high - low;
    if (!(span > fmax(1e-9 * fabs(low), 1e-290))) { /* a constant, but for round-off */
        p->step = fmax(fabs(low), 1);
        p->bands = 1;
        p->bar.range = (ife_interval){low - p->step / 2, low + p->step / 2};
        axis_add_tick(&p->bar, low, "%s%.6g", low < 0 ? "\u2212" : "", fabs(low));
        p->bar.title[0] = 'u';
        return;
    }
    p->step = round_step(span / MOST_BANDS);
    /* A slight overshoot earns no band of its own. */
    const double first = floor(low / p->step + 0.02), last = ceil(p->range.high / p->step - 0.02);
    p->bands = (int)(last - first);
    p->bar.range = (ife_interval){first * p->step, last * p->step};
    axis_make_linear(&p->bar, "u");
}

/* Nudged, so that a plateau that lies on a level does not break up into round-off. */
static double level(const picture *p, int band) {
    return p->bar.range.low + (band - 1e-5) * p->step;
}

static void lay_out(picture *p) {
    const bool wide = p->frame.height < 0.45 * p->frame.width;
    p->x = (axis){.side = AXIS_BELOW, .length = p->frame.width, .range = p->m->domain.x};
    p->y = (axis){.side = AXIS_LEFT, .length = p->frame.height, .range = p->m->domain.y};
    p->bar = (axis){.side = wide ? AXIS_BELOW : AXIS_RIGHT,
                    .length = wide ? p->frame.width : p->frame.height};
    axis_make_linear(&p->x, p->m->axisymmetric ? "r" : "x");
    axis_make_linear(&p->y, p->m->axisymmetric ? "z" : "y");
    choose_bands(p);
    const double overhang = axis_overhang(&p->x);
    p->frame.left = ceil(MARGIN + fmax(axis_depth(&p->y), overhang));
    p->frame.top = ceil(MARGIN + axis_overhang(&p->y));
    const double right = p->frame.left + p->frame.width;
    const double bottom = p->frame.top + p->frame.height + axis_depth(&p->x);
    if (wide) {
        p->bar_frame = (rectangle){p->frame.left, ceil(bottom) + BAR_GAP, p->bar.length, BAR_WIDTH};
        p->width = right + fmax(overhang, axis_overhang(&p->bar)) + MARGIN;
        p->height = p->bar_frame.top + BAR_WIDTH + axis_depth(&p->bar) + MARGIN;
    } else {
        p->bar_frame = (rectangle){right + BAR_GAP, p->frame.top, BAR_WIDTH, p->bar.length};
        p->width = right + fmax(BAR_GAP + BAR_WIDTH + axis_depth(&p->bar), overhang) + MARGIN;
        p->height = bottom + MARGIN;
    }
}

static void colour_pixels(const picture *p) {
    colour palette[MOST_BANDS + 2];
    for (int band = 0; band < p->bands; band++)
        palette[band] = band_colour(p, band);
    for (int64_t k = 0; k < (int64_t)p->columns * p->rows; k++) {
        const double band = (p->values[k] - level(p, 0)) / p->step;
        p->pixels[k] = isnan(band) ? WHITE : palette[(int)fmin(p->bands - 1, fmax(0, band))];
    }
}

static void count_stretch(void *user, int32_t n, const double *x, const double *y) {
    (void)n, (void)x, (void)y;
    ++*(int64_t *)user;
}

static void trace_stretch(void *user, int32_t n, const double *x, const double *y) {
    picture *p = user;
    for (int32_t k = 0; k < n; k++)
        (k == 0 ? pen_move : pen_line)(&p->pen, axis_place(&p->x, p->frame, x[k]),
                                       axis_place(&p->y, p->frame, y[k]));
}

static void draw_lines(picture *p, canvas *c) {
    const contour_lattice lattice = {p->columns, p->rows, p->values, p->frame, p->marks};
    p->pen = (pen){.canvas = c};
    for (int band = 1; band < p->bands; band++) {
        contour_trace(&lattice, level(p, band), &p->pen);
        canvas_stroke(c, 0x90000000, 0.35, false);
    }
    solution_visit_interfaces(p->solution, trace_stretch, p);
    pen_lift(&p->pen);
    canvas_stroke(c, WHITE, 0.9, false);
}

static void trace_removed(const picture *p, canvas *c) {
    const double hx = p->frame.width / (double)p->m->nx, hy = p->frame.height / (double)p->m->ny;
    for (const cell_range *r = p->m->removed; r < p->m->removed + p->m->removed_count; r++)
        canvas_rectangle(c,
                         (rectangle){p->frame.left + hx * (double)r->i0,
                                     p->frame.top + hy * (double)(p->m->ny - r->j1),
                                     hx * (double)(r->i1 - r->i0), hy * (double)(r->j1 - r->j0)});
}

static void draw_field(picture *p, canvas *c) {
    int64_t stretches = 0;
    solution_visit_interfaces(p->solution, count_stretch, &stretches);
    canvas_rectangle(c, p->frame);
    canvas_clip(c);
    canvas_image_begin(c, p->pixels, p->columns, p->rows, p->frame);
    if (stretches > MOST_VECTOR_STRETCHES)
        draw_lines(p, c);
    canvas_image_end(c);
    if (stretches <= MOST_VECTOR_STRETCHES)
        draw_lines(p, c);
    if (p->m->removed_count > 0) { /* the fill hides the strokes inside the union */
        trace_removed(p, c);
        canvas_stroke(c, BLACK, 1.2, false);
        trace_removed(p, c);
        canvas_fill(c, WHITE);
    }
    canvas_unclip(c);
}

/* Each band runs on to the bar's end, under the next, so that no seam shows between them. */
static void draw_bar(const picture *p, canvas *c) {
    for (int band = 0; band < p->bands; band++) {
        rectangle r = p->bar_frame;
        const double before = (double)band / p->bands * p->bar.length;
        if (p->bar.side == AXIS_BELOW)
            r = (rectangle){r.left + before, r.top, r.width - before, r.height};
        else
            r.height -= before;
        canvas_rectangle(c, r);
        canvas_fill(c, band_colour(p, band));
    }
}

static ife_status draw(picture *p, output_format format, output_file *file, ife_error *error) {
    TRY(lattice_visit(p->solution, p->columns - 1, p->rows - 1, keep_row, p, error));
    lay_out(p);
    colour_pixels(p);
    canvas *c;
    TRY(canvas_open(format, file, p->width, p->height, &c, error));
    draw_field(p, c);
    draw_bar(p, c);
    canvas_rectangle(c, p->frame);
    canvas_rectangle(c, p->bar_frame);
    canvas_stroke(c, BLACK, 0.6, false);
    axis_draw(&p->x, p->frame, c);
    axis_draw(&p->y, p->frame, c);
    axis_draw(&p->bar, p->bar_frame, c);
    return canvas_close(c, error);
}

ife_status field_picture_write(const ife_solution *solution, output_format format,
                               output_file *file, ife_error *error) {
    picture p = {.solution = solution, .m = solution_model(solution), .range = {NAN, NAN}};
    choose_frame(&p);
    const int64_t count = (int64_t)p.columns * p.rows;
    p.values = NEW(double, count);
    p.pixels = NEW(colour, count);
    p.marks = NEW(uint8_t, count);
    const ife_status status =
        p.values && p.pixels && p.marks ? draw(&p, format, file, error) : FAIL_MEMORY(error);
    free(p.values);
    free(p.pixels);
    free(p.marks);
    return status;
}
