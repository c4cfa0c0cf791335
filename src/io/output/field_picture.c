/* A picture of a solution: bands of colour, contours, interfaces, axes and a colour bar.
 * The bands are pixels and the rest is lines, so a file's size does not grow with the grid. */
#include "base/memory.h"
#include "base/status.h"
#include "drivers/solution.h"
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
    ife_box box; /* what it shows */
    bool cells;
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
    int64_t stretches; /* of lines in view */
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
    const ife_box d = p->box;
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
    p->x = (axis){.side = AXIS_BELOW, .length = p->frame.width, .range = p->box.x};
    p->y = (axis){.side = AXIS_LEFT, .length = p->frame.height, .range = p->box.y};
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

/* A stretch is monotone, so its ends give its box. */
static bool is_in_view(const picture *p, int32_t n, const double *x, const double *y) {
    return fmax(x[0], x[n - 1]) >= p->box.x.low && fmin(x[0], x[n - 1]) <= p->box.x.high &&
           fmax(y[0], y[n - 1]) >= p->box.y.low && fmin(y[0], y[n - 1]) <= p->box.y.high;
}

static void count_stretch(void *user, int32_t n, const double *x, const double *y) {
    picture *p = user;
    p->stretches += is_in_view(p, n, x, y);
}

/* A cell may be far larger than the view, and Cairo's coordinates are limited. */
static double page_place(const picture *p, const axis *along, double value) {
    return fmin(fmax(axis_place(along, p->frame, value), -1e6), 1e6);
}

static void trace_stretch(void *user, int32_t n, const double *x, const double *y) {
    picture *p = user;
    if (!is_in_view(p, n, x, y))
        return;
    for (int32_t k = 0; k < n; k++)
        (k == 0 ? pen_move : pen_line)(&p->pen, page_place(p, &p->x, x[k]),
                                       page_place(p, &p->y, y[k]));
}

static void stroke_lines(picture *p, line_kind kind, colour ink, double width) {
    geometry_visit_lines(&p->solution->geo, kind, p->box, trace_stretch, p);
    pen_lift(&p->pen);
    canvas_stroke(p->pen.canvas, ink, width, false);
}

/* The grid's lines, unless they would fill the picture, and then the leaves'. */
static void draw_cells(picture *p) {
    const grid *g = &p->solution->geo.grid;
    const ife_interval shown[2] = {p->box.x, p->box.y};
    for (int32_t across = 0; across < 2; across++) {
        const double first = ceil((shown[across].low - g->origin[across]) / g->h[across]);
        const double count = floor((shown[across].high - g->origin[across]) / g->h[across]) - first;
        for (int32_t k = 0; k <= count && count < LONG_SIDE; k++) {
            const double at = grid_position(g, across, (int64_t)first + k, 0);
            const double line[2] = {at, at},
                         ends[2] = {shown[1 - across].low, shown[1 - across].high};
            trace_stretch(p, 2, across ? ends : line, across ? line : ends);
        }
    }
    stroke_lines(p, LINES_LEAVES, 0xB0000000, 0.25);
}

static void draw_lines(picture *p, canvas *c) {
    const contour_lattice lattice = {p->columns, p->rows, p->values, p->frame, p->marks};
    p->pen = (pen){.canvas = c};
    for (int band = 1; band < p->bands && !p->cells; band++) {
        contour_trace(&lattice, level(p, band), &p->pen);
        canvas_stroke(c, 0x90000000, 0.35, false);
    }
    if (p->cells)
        draw_cells(p);
    stroke_lines(p, LINES_INTERFACES, WHITE, 0.9);
    stroke_lines(p, LINES_SURFACES, BLACK, 1.0);
}

static void trace_removed(const picture *p, canvas *c) {
    const grid *g = &p->solution->geo.grid;
    for (const cell_range *r = p->m->removed; r < p->m->removed + p->m->removed_count; r++) {
        const double left = page_place(p, &p->x, grid_position(g, 0, r->i0, 0));
        const double right = page_place(p, &p->x, grid_position(g, 0, r->i1, 0));
        const double top = page_place(p, &p->y, grid_position(g, 1, r->j1, 0));
        const double bottom = page_place(p, &p->y, grid_position(g, 1, r->j0, 0));
        canvas_rectangle(c, (rectangle){left, top, right - left, bottom - top});
    }
}

static void draw_field(picture *p, canvas *c) {
    for (line_kind kind = 0; kind <= (p->cells ? LINES_LEAVES : LINES_SURFACES); kind++)
        geometry_visit_lines(&p->solution->geo, kind, p->box, count_stretch, p);
    canvas_rectangle(c, p->frame);
    canvas_clip(c);
    canvas_image_begin(c, p->pixels, p->columns, p->rows, p->frame);
    if (p->stretches > MOST_VECTOR_STRETCHES)
        draw_lines(p, c);
    canvas_image_end(c);
    if (p->stretches <= MOST_VECTOR_STRETCHES)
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
    TRY(lattice_visit(p->solution, p->box, p->columns - 1, p->rows - 1, keep_row, p, error));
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

/* The part of the view that is in the domain. */
static ife_status choose_box(picture *p, ife_box view, const char *path, ife_error *error) {
    const ife_box *domain = &p->m->domain;
    const bool whole = view.x.low == 0 && view.x.high == 0 && view.y.low == 0 && view.y.high == 0;
    p->box = whole
                 ? *domain
                 : (ife_box){{fmax(view.x.low, domain->x.low), fmin(view.x.high, domain->x.high)},
                             {fmax(view.y.low, domain->y.low), fmin(view.y.high, domain->y.high)}};
    if (p->box.x.low < p->box.x.high && p->box.y.low < p->box.y.high)
        return IFE_OK;
    return FAIL(error, IFE_BAD_INPUT,
                "%s: the view %g, %g, %g, %g shows none of the domain, which is %g, %g, %g, %g",
                path, view.x.low, view.x.high, view.y.low, view.y.high, domain->x.low,
                domain->x.high, domain->y.low, domain->y.high);
}

ife_status field_picture_write(const ife_solution *solution, const ife_view *view,
                               output_format format, output_file *file, ife_error *error) {
    picture p = {
        .solution = solution, .m = solution->model, .cells = view->cells, .range = {NAN, NAN}};
    TRY(choose_box(&p, view->box, file->path, error));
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
