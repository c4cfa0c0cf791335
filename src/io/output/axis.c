#include "io/output/axis.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MINUS "\u2212"

static const double TICK = 3.5, GAP = 2.5; /* points */

double round_step(double step) {
    const double power = pow(10, floor(log10(step))), m = step / power * (1 - 1e-9);
    return power * (m <= 1 ? 1 : m <= 2 ? 2 : m <= 5 ? 5 : 10);
}

void axis_add_tick(axis *a, double value, const char *format, ...) {
    if (a->count == MAX_TICKS)
        return;
    va_list arguments;
    va_start(arguments, format);
    text_vformat(a->ticks[a->count].label, LABEL_SIZE, format, arguments);
    va_end(arguments);
    a->ticks[a->count++].value = value;
}

static const char *sign(double value) {
    return value < 0 ? MINUS : "";
}

static double widest_label(const axis *a) {
    double width = 0;
    for (int k = 0; k < a->count; k++)
        width = fmax(width, text_width(a->ticks[k].label));
    return width;
}

static void make_title(axis *a, const char *name, double offset, int exponent) {
    char shifted[2 * LABEL_SIZE];
    if (offset == 0)
        text_format(shifted, sizeof shifted, "%s", name);
    else
        text_format(shifted, sizeof shifted, "%s%s %s %.15g%s", exponent ? "(" : "", name,
                    offset > 0 ? MINUS : "+", fabs(offset), exponent ? ")" : "");
    if (exponent)
        text_format(a->title, sizeof a->title, "%s / 10" RAISED "%s%d", shifted, sign(exponent),
                    abs(exponent));
    else
        text_format(a->title, sizeof a->title, "%s", shifted);
}

/* At the multiples of `step`. */
static void make_ticks(axis *a, const char *name, double step) {
    const double span = a->range.high - a->range.low;
    const double coarse = pow(10, ceil(log10(span)) + 1);
    const double offset =
        fabs(a->range.low) > 1e3 * span ? coarse * round(a->range.low / coarse) : 0;
    const double low = a->range.low - offset, high = a->range.high - offset;
    const double magnitude = floor(log10(fmax(fabs(low), fabs(high))) + 1e-6);
    const int exponent = magnitude < -2 || magnitude > 3 ? 3 * (int)floor(magnitude / 3) : 0;
    const double unit = pow(10, exponent);
    const int decimals = (int)fmax(0, -floor(log10(step / unit) + 1e-6));
    const double first = ceil(low / step - 1e-4);
    a->count = 0;
    for (int k = 0; k < MAX_TICKS && first + k <= high / step + 1e-4; k++)
        axis_add_tick(a, offset + (first + k) * step, "%s%.*f", sign(first + k), decimals,
                      fabs(first + k) * step / unit);
    make_title(a, name, offset, exponent);
}

void axis_make_linear(axis *a, const char *name) {
    const double span = a->range.high - a->range.low;
    double step = round_step(span / 7);
    make_ticks(a, name, step);
    while (a->count > 2 &&
           a->length * step / span <
               (a->side == AXIS_BELOW ? widest_label(a) + FONT_SIZE : FONT_SIZE + 4)) {
        const double coarser = round_step(1.5 * step);
        make_ticks(a, name, coarser);
        if (a->count < 2) { /* one tick gives no scale: keep the outer two of the finer ones */
            make_ticks(a, name, step);
            a->ticks[1] = a->ticks[a->count - 1];
            a->count = 2;
        }
        step = coarser;
    }
}

void axis_make_logarithmic(axis *a, const char *name) {
    a->logarithmic = true;
    text_format(a->title, sizeof a->title, "%s", name);
    const int low = (int)floor(log10(a->range.low)), high = (int)ceil(log10(a->range.high));
    const int stride = 1 + (high - low - 1) / (a->side == AXIS_BELOW ? 6 : 10);
    for (int e = low; e <= high; e++)
        for (int m = 1; m <= (high - low <= 5 ? 9 : 1); m++) {
            const double value = m * pow(10, e);
            if (value < a->range.low * (1 - 1e-9) || value > a->range.high * (1 + 1e-9))
                continue;
            if (m == 1 && e % stride == 0)
                axis_add_tick(a, value, "10" RAISED "%s%d", sign(e), abs(e));
            else if (high - low < MAX_TICKS)
                axis_add_tick(a, value, "%s", "");
        }
}

static double label_depth(const axis *a) {
    return a->side == AXIS_BELOW ? FONT_SIZE + 1 : widest_label(a);
}

double axis_depth(const axis *a) {
    return TICK + GAP + label_depth(a) + 2 * GAP + FONT_SIZE;
}

double axis_overhang(const axis *a) {
    return fmax((a->side == AXIS_BELOW ? widest_label(a) : FONT_SIZE + 4) / 2,
                (text_width(a->title) - a->length) / 2);
}

double axis_place(const axis *a, rectangle frame, double value) {
    const ife_interval r = a->range;
    const double t = a->logarithmic ? (log(value) - log(r.low)) / (log(r.high) - log(r.low))
                                    : (value - r.low) / (r.high - r.low);
    return a->side == AXIS_BELOW ? frame.left + t * frame.width
                                 : frame.top + (1 - t) * frame.height;
}

/* The point at `along` on the axis, moved away from the frame. */
static void locate(const axis *a, rectangle f, double along, double away, double *x, double *y) {
    *x = a->side == AXIS_BELOW  ? along
         : a->side == AXIS_LEFT ? f.left - away
                                : f.left + f.width + away;
    *y = a->side == AXIS_BELOW ? f.top + f.height + away : along;
}

void axis_draw(const axis *a, rectangle frame, canvas *c) {
    const bool below = a->side == AXIS_BELOW;
    double x, y;
    for (int k = 0; k < a->count; k++) {
        const double along = axis_place(a, frame, a->ticks[k].value);
        const char *label = a->ticks[k].label;
        locate(a, frame, along, 0, &x, &y);
        canvas_move(c, x, y);
        locate(a, frame, along, *label ? TICK : TICK / 2, &x, &y);
        canvas_line(c, x, y);
        canvas_stroke(c, BLACK, *label ? 0.6 : 0.4, false);
        locate(a, frame, along, TICK + GAP + (below ? label_depth(a) / 2 : 0), &x, &y);
        canvas_text(c, x, y, below ? 0.5 : a->side == AXIS_LEFT, false, label);
    }
    locate(a, frame, below ? frame.left + frame.width / 2 : frame.top + frame.height / 2,
           axis_depth(a) - FONT_SIZE / 2.0, &x, &y);
    canvas_text(c, x, y, 0.5, !below && strlen(a->title) > 1, a->title);
}
