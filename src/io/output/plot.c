#include "io/output/plot.h"

#include "base/status.h"
#include "base/text.h"

#include <math.h>

enum { PANEL_HEIGHT = 190, MARGIN = 6, PANEL_GAP = 14, KEY_LENGTH = 20, LEGEND_ROW = 13 };
enum { MOST_SLOPES = 16 };

static const colour GRID = 0xFFE4E4E4, GUIDE = 0xFF606060;

typedef struct {
    const plot *plot;
    int index;
    axis x, y;
    rectangle frame;
} panel;

/* Okabe and Ito's colours, which stay apart for colour-blind readers. */
static colour style_colour(int64_t style) {
    static const colour colours[] = {0xFF0072B2, 0xFFD55E00, 0xFF009E73, 0xFFCC79A7,
                                     0xFFE69F00, 0xFF56B4E9, 0xFF000000};
    return colours[style % 7];
}

static void draw_marker(canvas *c, int64_t style, double x, double y) {
    static const struct {
        double radius, angle;
        int corners;
    } shapes[] = {{2.5, 0, 20}, {3.1, M_PI / 4, 4}, {3.4, 0, 3}, {3.1, 0, 4}, {3.4, M_PI, 3}};
    const int k = (int)(style % 5);
    canvas_polygon(c, x, y, shapes[k].radius, shapes[k].corners, shapes[k].angle);
    canvas_fill(c, style_colour(style));
}

static bool shown(const plot *p, const plot_line *l, int64_t k) {
    return isfinite(l->x[k]) && isfinite(l->y[k]) && (!p->y_logarithmic || l->y[k] > 1e-300);
}

/* Of x over all panels when `index` is negative, and otherwise of y in that panel. */
static ife_interval data_range(const plot *p, int index) {
    ife_interval r = {NAN, NAN};
    for (const plot_line *l = p->lines; l < p->lines + p->line_count; l++)
        for (int64_t k = 0; k < l->count; k++)
            if (index < 0 || (l->panel == index && shown(p, l, k))) {
                const double value = index < 0 ? l->x[k] : l->y[k];
                r = (ife_interval){fmin(r.low, value), fmax(r.high, value)};
            }
    return isnan(r.low) ? (ife_interval){1, 1} : r;
}

static ife_interval widened(ife_interval r, bool logarithmic) {
    if (logarithmic) {
        const double factor = r.high > r.low ? pow(r.high / r.low, 0.07) : 2;
        return (ife_interval){r.low / factor, r.high * factor};
    }
    const double pad = fmax(0.07 * (r.high - r.low), 1e-9 * fabs(r.low));
    return pad > 1e-290 ? (ife_interval){r.low - pad, r.high + pad} : (ife_interval){-1, 1};
}

static void tick_cells(panel *n) {
    const plot *p = n->plot;
    const rectangle frame = {.width = n->x.length};
    n->x.logarithmic = true;
    text_format(n->x.title, sizeof n->x.title, "%s", p->x_title);
    for (const plot_line *l = p->lines; l < p->lines + p->line_count; l++)
        for (int64_t k = 0; k < l->count; k++) {
            const double place = axis_place(&n->x, frame, l->x[k]);
            bool clear = true;
            for (int t = 0; t < n->x.count; t++)
                clear &= fabs(place - axis_place(&n->x, frame, n->x.ticks[t].value)) >
                         text_width(n->x.ticks[t].label) + FONT_SIZE;
            if (clear)
                axis_add_tick(&n->x, l->x[k], "%.0f", l->x[k]);
        }
}

static void make_axes(panel *n) {
    const plot *p = n->plot;
    const ife_interval x = data_range(p, -1), y = data_range(p, n->index);
    const bool x_logarithmic = p->x_counts_cells || (x.low > 0 && x.high >= 100 * x.low);
    n->x = (axis){.side = AXIS_BELOW, .length = n->frame.width, .range = widened(x, x_logarithmic)};
    if (p->x_counts_cells)
        tick_cells(n);
    else if (x_logarithmic)
        axis_make_logarithmic(&n->x, p->x_title);
    else
        axis_make_linear(&n->x, p->x_title);
    n->y = (axis){.side = AXIS_LEFT, .length = PANEL_HEIGHT, .range = widened(y, p->y_logarithmic)};
    if (p->y_logarithmic) {
        /* Whole decades, with room for the slopes below the lines. */
        n->y.range = (ife_interval){pow(10, floor(log10(n->y.range.low / 1.5))),
                                    pow(10, ceil(log10(y.high * 1.1)))};
        axis_make_logarithmic(&n->y, p->y_titles[n->index]);
    } else {
        axis_make_linear(&n->y, p->y_titles[n->index]);
    }
}

static void draw_grid(const panel *n, canvas *c) {
    const rectangle f = n->frame;
    for (int k = 0; k < n->x.count; k++)
        if (*n->x.ticks[k].label)
            canvas_rectangle(
                c, (rectangle){axis_place(&n->x, f, n->x.ticks[k].value), f.top, 0, f.height});
    for (int k = 0; k < n->y.count; k++)
        if (*n->y.ticks[k].label)
            canvas_rectangle(
                c, (rectangle){f.left, axis_place(&n->y, f, n->y.ticks[k].value), f.width, 0});
    canvas_stroke(c, GRID, 0.4, false);
    canvas_rectangle(c, f);
    canvas_stroke(c, BLACK, 0.6, false);
    axis_draw(&n->x, f, c);
    axis_draw(&n->y, f, c);
}

static void draw_line(const panel *n, const plot_line *l, canvas *c) {
    for (int markers = 0; markers <= !l->dashed; markers++) {
        bool started = false;
        for (int64_t k = 0; k < l->count; k++) {
            if (!shown(n->plot, l, k))
                continue;
            const double x = axis_place(&n->x, n->frame, l->x[k]);
            const double y = axis_place(&n->y, n->frame, l->y[k]);
            if (markers)
                draw_marker(c, l->style, x, y);
            else
                (started ? canvas_line : canvas_move)(c, x, y);
            started = true;
        }
        if (!markers)
            canvas_stroke(c, style_colour(l->style), l->dashed ? 0.8 : 1.2, l->dashed);
    }
}

/* A triangle under the fine end of the lowest line that should have this slope. */
static void draw_slope(const panel *n, int slope, canvas *c) {
    const plot *p = n->plot;
    double x = 0, y = INFINITY;
    for (const plot_line *l = p->lines; l < p->lines + p->line_count; l++)
        for (int64_t k = 0; l->panel == n->index && l->slope == slope && k < l->count; k++)
            if (l->count > 1 && shown(p, l, k) && l->y[k] < y) {
                x = l->x[k];
                y = l->y[k];
            }
    const double run = pow(n->x.range.high / n->x.range.low, 0.15);
    if (x / run < n->x.range.low)
        return;
    const double left = axis_place(&n->x, n->frame, x / run),
                 right = axis_place(&n->x, n->frame, x);
    const double bottom = axis_place(&n->y, n->frame, y) + 8;
    const double top = axis_place(&n->y, n->frame, y * pow(run, slope)) + 8;
    if (top < n->frame.top)
        return;
    canvas_move(c, left, top);
    canvas_line(c, right, bottom);
    canvas_line(c, left, bottom);
    canvas_line(c, left, top);
    canvas_stroke(c, GUIDE, 0.6, false);
    char label[16];
    text_format(label, sizeof label, "%d", slope);
    canvas_text(c, left - 3, (top + bottom) / 2, 1, false, label);
}

static void draw_panel(const panel *n, canvas *c) {
    draw_grid(n, c);
    for (int slope = 1; slope <= MOST_SLOPES; slope++)
        draw_slope(n, slope, c);
    for (int64_t k = 0; k < n->plot->line_count; k++)
        if (n->plot->lines[k].panel == n->index)
            draw_line(n, &n->plot->lines[k], c);
}

/* Flows the entries into rows across `area`, and returns their height. Draws unless c is NULL. */
static double flow_legend(const plot *p, rectangle area, canvas *c) {
    double x = area.left, y = area.top + LEGEND_ROW / 2.0;
    for (int64_t k = 0; k < p->style_count + (p->dashed_label != NULL); k++) {
        const bool dashed = k == p->style_count;
        const char *label = dashed ? p->dashed_label : p->styles[k];
        const double width = KEY_LENGTH + 4 + text_width(label);
        if (x > area.left && x + width > area.left + area.width) {
            x = area.left;
            y += LEGEND_ROW;
        }
        if (c) {
            canvas_move(c, x, y);
            canvas_line(c, x + KEY_LENGTH, y);
            canvas_stroke(c, dashed ? GUIDE : style_colour(k), dashed ? 0.8 : 1.2, dashed);
            if (!dashed)
                draw_marker(c, k, x + KEY_LENGTH / 2.0, y);
            canvas_text(c, x + KEY_LENGTH + 4, y, 0, false, label);
        }
        x += width + 10;
    }
    return y + LEGEND_ROW / 2.0 - area.top;
}

ife_status plot_write(const plot *p, output_format format, output_file *file, ife_error *error) {
    panel panels[2];
    const int count = p->panel_count > 1 ? 2 : 1;
    double right = MARGIN - PANEL_GAP;
    for (int k = 0; k < count; k++) {
        panel *n = &panels[k];
        *n = (panel){p, k, .frame = {0, 2 * MARGIN, count > 1 ? 190 : 280, PANEL_HEIGHT}};
        make_axes(n);
        n->frame.left = ceil(right + PANEL_GAP + axis_depth(&n->y));
        right = n->frame.left + n->frame.width;
    }
    const rectangle legend = {panels[0].frame.left,
                              3 * MARGIN + PANEL_HEIGHT + axis_depth(&panels[0].x),
                              right - panels[0].frame.left, 0};
    canvas *c;
    TRY(canvas_open(format, file, right + 2 * MARGIN,
                    legend.top + flow_legend(p, legend, NULL) + MARGIN, &c, error));
    for (int k = 0; k < count; k++)
        draw_panel(&panels[k], c);
    flow_legend(p, legend, c);
    return canvas_close(c, error);
}
