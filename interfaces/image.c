/* The bright part of a picture, or the part with one grey value. The picture fills the domain. */
#include "base/status.h"
#include "picture/contour.h"

enum { FILE_NAME, THRESHOLD, LABEL };

typedef struct {
    contour outline;
    ife_box domain;
    stroke *strokes;
    int64_t count;
} image;

static bool has_two_values(const picture *p) {
    uint32_t other = p->grey[0];
    for (int64_t i = 1; i < p->width * p->height; i++)
        if (p->grey[i] != p->grey[0] && p->grey[i] != other) {
            if (other != p->grey[0])
                return false;
            other = p->grey[i];
        }
    return true;
}

static ife_status select_brighter(ife_host *host, double threshold, contour *c) {
    if (threshold < 0 || threshold > 1)
        return host->refuse(host, "threshold",
                            "the threshold runs from 0 (black) to 1 (white), so %g is out of "
                            "range; for that grey value write %g/%u",
                            threshold, threshold, c->pixels.white);
    /* A threshold such as 51/255 must equal that grey value, whatever its round-off. */
    const double exact = threshold * c->pixels.white * GREY_UNIT;
    const double level = fabs(exact - round(exact)) < 1e-6 ? round(exact) : exact;
    c->low = (uint32_t)level + 1;
    c->high = UINT32_MAX;
    /* Two values say nothing of where between two pixel centres the boundary lies. */
    c->level = has_two_values(&c->pixels) ? NAN : level;
    return IFE_OK;
}

static ife_status select_label(ife_host *host, double label, contour *c) {
    if (label < 0 || label > c->pixels.white || label != floor(label))
        return host->refuse(host, "label",
                            "the grey values of %s are whole numbers from 0 to %u, and %g is not",
                            c->pixels.path, c->pixels.white, label);
    const uint32_t middle = (uint32_t)label * GREY_UNIT;
    c->low = middle > 0 ? middle - GREY_UNIT / 2 : 0;
    c->high = middle + GREY_UNIT / 2 - 1;
    c->level = NAN;
    return IFE_OK;
}

static void warn_of_no_contour(ife_host *host, const char *key, const contour *c) {
    const picture *p = &c->pixels;
    double darkest = INFINITY, brightest = 0;
    for (int64_t i = 0; i < p->width * p->height; i++) {
        darkest = lesser(darkest, (double)p->grey[i] / GREY_UNIT);
        brightest = greater(brightest, (double)p->grey[i] / GREY_UNIT);
    }
    host->warn(host, key, "%s pixel of %s is inside: its grey values run from %.0f to %.0f, of %u",
               contour_level(c, (point){0, 0}) < 0 ? "every" : "no", p->path, darkest, brightest,
               p->white);
}

static ife_status image_create(ife_host *host, const ife_argument *arguments, void **self) {
    const ife_argument *threshold = &arguments[THRESHOLD], *label = &arguments[LABEL];
    if (threshold->given && label->given)
        return host->refuse(host, "label", "give either `threshold` or `label`, not both");
    image *m = host->allocate(host, 1, sizeof *m);
    if (!m)
        return IFE_NO_MEMORY;
    contour *c = &m->outline;
    *c = (contour){.pixels = {.host = host, .path = arguments[FILE_NAME].path},
                   .periodic = {host->periodic[0], host->periodic[1]}};
    TRY(picture_read(&c->pixels));
    TRY(label->given ? select_label(host, label->numbers[0], c)
                     : select_brighter(host, threshold->given ? threshold->numbers[0] : 0.5, c));
    m->domain = host->domain;
    m->strokes = host->allocate(host, (size_t)contour_trace(c, NULL) + 1, sizeof *m->strokes);
    if (!m->strokes)
        return IFE_NO_MEMORY;
    m->count = contour_trace(c, m->strokes);
    if (m->count == 0)
        warn_of_no_contour(host, label->given ? "label" : "file", c);
    *self = m;
    return IFE_OK;
}

static void image_level(const void *self, int64_t n, const double *x, const double *y,
                        double *phi) {
    const image *m = self;
    const ife_box *d = &m->domain;
    const double across = (double)m->outline.pixels.width / (d->x.high - d->x.low);
    const double down = (double)m->outline.pixels.height / (d->y.high - d->y.low);
    for (int64_t i = 0; i < n; i++)
        phi[i] = contour_level(&m->outline,
                               (point){(x[i] - d->x.low) * across, (d->y.high - y[i]) * down});
}

static point to_domain(const image *m, point p) {
    const ife_box *d = &m->domain;
    return (point){blend(d->x.low, d->x.high, p.x / (double)m->outline.pixels.width),
                   blend(d->y.high, d->y.low, p.y / (double)m->outline.pixels.height)};
}

static int64_t image_segment_count(const void *self) {
    const image *m = self;
    return m->count;
}

static bool image_segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                          double *y) {
    const image *m = self;
    const stroke *s = &m->strokes[index];
    return straight_segment(to_domain(m, s->from), to_domain(m, s->to), n, t, x, y);
}

static const ife_parameter parameters[] = {
    {"file", "a PNG or TIFF file; it fills the domain, first row on top", IFE_PARAMETER_PATH,
     .required = true, .example = "image-example.png"},
    {"threshold", "from 0 to 1, by default 0.5; brighter pixels are inside", IFE_PARAMETER_NUMBERS,
     1, .example = "0.45"},
    {"label", "the grey value that is inside, in place of `threshold`", IFE_PARAMETER_NUMBERS,
     .count = 1},
    {0},
};

static const ife_curve vtable = {
    .head = {IFE_CURVE_HEAD, .name = "image", .summary = "part of a picture, by grey value",
             .parameters = parameters, .create = image_create},
    .level = image_level,
    .segment_count = image_segment_count,
    .segment = image_segment,
};
IFE_PLUGIN(vtable);
