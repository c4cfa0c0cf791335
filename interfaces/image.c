/* The bright part of a picture, or the part with one value. The picture fills the domain. */
#include "base/status.h"
#include "picture/contour.h"

#include <stdlib.h>
#include <strings.h>

enum { FILE_NAME, THRESHOLD, LABEL, PAGE, DIAGONAL, PALETTE };

/* A colour's grey value is a whole number of thousandths. */
enum { GREY_UNIT = 1000, PALETTE_WHITE = 255 };

typedef struct {
    contour outline;
    picture *pixels, *owned;
    const char *key; /* to blame if there is no contour */
} image;

/* Sets `choice` to 0 or 1, unless the key is absent. */
static ife_status word_choose(ife_host *host, const char *key, const ife_argument *argument,
                              const char *const words[2], int32_t *choice) {
    if (!argument->given)
        return IFE_OK;
    for (*choice = 0; *choice < 2; ++*choice)
        if (strcasecmp(argument->text, words[*choice]) == 0)
            return IFE_OK;
    return host->refuse(host, key, "unknown value '%s' (choose from %s, %s)", argument->text,
                        words[0], words[1]);
}

static double white_of(const raster *file) {
    return file->palette ? PALETTE_WHITE : file->white;
}

/* ---- Thresholds */

/* Whether the picture has two values, of which only one, `bright`, is above the level. */
static bool is_mask(const pixel_grid *g, double level, double *bright) {
    double found[2] = {NAN, NAN};
    for (int64_t i = 0; i < g->width * g->height; i++) {
        double *alike = &found[g->values[i] > level];
        if (*alike == g->values[i])
            continue;
        if (!isnan(*alike))
            return false;
        *alike = g->values[i];
    }
    *bright = found[1];
    return !isnan(found[0]) && !isnan(found[1]);
}

static ife_status select_brighter(image *m, const ife_argument *argument) {
    contour *c = &m->outline;
    const raster *file = &m->pixels->file;
    const double threshold = argument->given ? argument->numbers[0] : 0.5, white = white_of(file);
    if (white > 0 && (threshold < 0 || threshold > 1))
        return c->host->refuse(c->host, "threshold",
                               "the threshold runs from 0 (black) to 1 (white), so %g is out of "
                               "range; for that grey value write %g/%.0f",
                               threshold, threshold, white);
    if (file->inverted && white == 1 && !argument->given)
        c->host->warn(c->host, "file",
                      "%s shows its stored 1s as black, so the 0s are inside; say `label = 1` for "
                      "the 1s, or `label = 0`",
                      m->pixels->path);
    c->grid = picture_grid(c->host, m->pixels, READING_BRIGHTNESS);
    if (!c->grid)
        return IFE_NO_MEMORY;
    c->value = threshold;
    if (white > 0) {
        /* A threshold such as 51/255 must equal that grey value, whatever its round-off. */
        const double exact = threshold * white * GREY_UNIT;
        c->value = (fabs(exact - round(exact)) < 1e-6 ? round(exact) : exact) / GREY_UNIT;
    }
    /* Two values say nothing of where between two pixel centres the boundary lies. */
    double bright = 0;
    c->is_label = is_mask(c->grid, c->value, &bright);
    c->value = c->is_label ? bright : c->value;
    return IFE_OK;
}

/* ---- Labels */

static bool has_value(const pixel_grid *g, double value) {
    for (int64_t i = 0; i < g->width * g->height; i++)
        if (g->values[i] == value)
            return true;
    return false;
}

/* With a palette, a label could be an index or a colour's grey value. In a TIFF it is an index,
 * unless it is past them all. In a PNG it is a grey value, unless no pixel has that one. */
static picture_reading palette_reading(const image *m, double label) {
    const picture *p = m->pixels;
    bool is_index = false, is_grey = false, differ = false;
    for (int64_t i = 0; i < p->file.width * p->file.height; i++) {
        const bool by_index = p->file.values[i] == label;
        const bool by_grey = floor(p->file.palette[(int32_t)p->file.values[i]] + 0.5) == label;
        is_index |= by_index;
        is_grey |= by_grey;
        differ |= by_index != by_grey;
    }
    if (p->file.format == RASTER_TIFF)
        return is_grey && label > p->range.high ? READING_GREY : READING_STORED;
    if (is_index && is_grey && differ)
        m->outline.host->warn(m->outline.host, "label",
                              "in %s, %g is both an index and the grey value of another colour, "
                              "which is taken; say `palette = index` or `palette = grey`",
                              p->path, label);
    return is_grey && differ ? READING_GREY : READING_STORED;
}

static ife_status select_label(image *m, double label, const ife_argument *palette) {
    contour *c = &m->outline;
    const raster *file = &m->pixels->file;
    const double white = fmax(white_of(file), file->white);
    if (white > 0 && (label < 0 || label > white || label != floor(label)))
        return c->host->refuse(c->host, "label",
                               "the grey values of %s are whole numbers from 0 to %.0f, and %g is "
                               "not",
                               m->pixels->path, white, label);
    int32_t by_grey = white > 0;
    TRY(word_choose(c->host, "palette", palette, (const char *[]){"index", "grey"}, &by_grey));
    picture_reading reading = by_grey ? READING_GREY : READING_STORED;
    if (file->palette && !palette->given)
        reading = palette_reading(m, label);
    c->grid = picture_grid(c->host, m->pixels, reading);
    if (!c->grid)
        return IFE_NO_MEMORY;
    c->is_label = true;
    /* In single precision, 0.1 is another number. */
    const double single = (float)label;
    c->value = white == 0 && single != label && !has_value(c->grid, label) && isfinite(single)
                   ? single
                   : label;
    return IFE_OK;
}

/* ---- The curve */

static ife_status image_finish(ife_host *host, void *self) {
    image *m = self;
    const picture *p = m->pixels;
    TRY(contour_trace(&m->outline, p->path));
    if (m->outline.count == 0)
        host->warn(host, m->key,
                   "%s pixel of %s is inside: its stored values run from %.9g to %.9g",
                   contour_level(&m->outline, (point){0, 0}) < 0 ? "every" : "no", p->path,
                   p->range.low, p->range.high);
    return IFE_OK;
}

static ife_status image_describe(image *m, const ife_argument *arguments) {
    ife_host *host = m->outline.host;
    const ife_argument *threshold = &arguments[THRESHOLD], *label = &arguments[LABEL];
    const double page = arguments[PAGE].given ? arguments[PAGE].numbers[0] : 0;
    if (threshold->given && label->given)
        return host->refuse(host, "label", "give either `threshold` or `label`, not both");
    if (arguments[PALETTE].given && !label->given)
        return host->refuse(host, "palette", "this says what `label` means, and there is none");
    if (arguments[PAGE].given && (page < 1 || page > INT32_MAX || page != floor(page)))
        return host->refuse(host, "page", "pages are whole numbers from 1, and %g is not", page);
    int32_t inside = -1;
    TRY(word_choose(host, "diagonal", &arguments[DIAGONAL], (const char *[]){"outside", "inside"},
                    &inside));
    if (inside >= 0)
        m->outline.diagonal = inside ? DIAGONAL_INSIDE : DIAGONAL_OUTSIDE;
    m->key = label->given ? "label" : "file";
    TRY(picture_open(host, arguments[FILE_NAME].path, (int64_t)page, &m->pixels, &m->owned));
    TRY(label->given ? select_label(m, label->numbers[0], &arguments[PALETTE])
                     : select_brighter(m, threshold));
    return !m->outline.is_label || contour_enlist(&m->outline) ? IFE_OK : IFE_NO_MEMORY;
}

static void image_destroy(void *self) {
    image *m = self;
    free(m->outline.strokes);
    picture_free(m->owned);
}

static ife_status image_create(ife_host *host, const ife_argument *arguments, void **self) {
    image *m = host->allocate(host, 1, sizeof *m);
    if (!m)
        return IFE_NO_MEMORY;
    m->outline.host = host;
    const ife_status status = image_describe(m, arguments);
    if (status != IFE_OK) {
        image_destroy(m);
        return status;
    }
    host->defer(host, image_finish);
    *self = m;
    return IFE_OK;
}

static void image_level(const void *self, int64_t n, const double *x, const double *y,
                        double *phi) {
    const image *m = self;
    const ife_box *d = &m->outline.host->domain;
    const double across = (double)m->outline.grid->width / (d->x.high - d->x.low);
    const double down = (double)m->outline.grid->height / (d->y.high - d->y.low);
    for (int64_t i = 0; i < n; i++)
        phi[i] = contour_level(&m->outline,
                               (point){(x[i] - d->x.low) * across, (d->y.high - y[i]) * down});
}

static point to_domain(const image *m, point p) {
    const ife_box *d = &m->outline.host->domain;
    return (point){blend(d->x.low, d->x.high, p.x / (double)m->outline.grid->width),
                   blend(d->y.high, d->y.low, p.y / (double)m->outline.grid->height)};
}

static int64_t image_segment_count(const void *self) {
    const image *m = self;
    return m->outline.count;
}

static bool image_segment(const void *self, int64_t index, int64_t n, const double *t, double *x,
                          double *y) {
    const image *m = self;
    const stroke *s = &m->outline.strokes[index];
    return straight_segment(to_domain(m, s->from), to_domain(m, s->to), n, t, x, y);
}

static const ife_parameter parameters[] = {
    {"file", "a PNG, TIFF, .npy or table; it fills the domain, first row on top",
     IFE_PARAMETER_PATH, .required = true, .example = "image-example.png"},
    {"threshold", "from 0 to 1, by default 0.5; brighter pixels are inside", IFE_PARAMETER_NUMBERS,
     1, .example = "0.45"},
    {"label", "the stored value that is inside, in place of `threshold`", IFE_PARAMETER_NUMBERS,
     .count = 1},
    {"page", "of a stack, from 1", IFE_PARAMETER_NUMBERS, .count = 1},
    {"diagonal", "inside or outside: which connects where pixels touch at a corner",
     .type = IFE_PARAMETER_TEXT},
    {"palette", "index or grey: what `label` is in a picture with a palette",
     .type = IFE_PARAMETER_TEXT},
    {0},
};

static const ife_curve vtable = {
    .head = {IFE_CURVE_HEAD, .name = "image", .summary = "part of a picture, by grey value",
             .parameters = parameters, .create = image_create, .destroy = image_destroy},
    .level = image_level,
    .segment_count = image_segment_count,
    .segment = image_segment,
};
IFE_PLUGIN(vtable);
