#include "picture/corner_touch.h"

/* Where four quadrants of contrast c meet, u goes as r^lambda with lambda = (4/pi) atan(c^-1/2). A
 * bridge of width w there changes the energy by about w^(2 lambda), which from c = 10 on falls more
 * slowly than w does. */
static const double TELLING_CONTRAST = 10;

/* To find a coefficient may take a question of every region, so only some touches are examined,
 * spread evenly over the picture. */
enum { FEWEST_EXAMINED = 256, MOST_QUESTIONS = 1 << 18 };

static point touch_place(const corner_touch *t, double across, double down) {
    const ife_box *d = &t->region->host->domain;
    const pixel_grid *g = t->region->grid;
    double x = t->i + across, y = t->j + down;
    x += x < 0 ? (double)g->width : 0;
    y += y < 0 ? (double)g->height : 0;
    return (point){blend(d->x.low, d->x.high, x / (double)g->width),
                   blend(d->y.high, d->y.low, y / (double)g->height)};
}

/* By what factor both pixels of one diagonal are stiffer than both of the other. */
static double touch_contrast(const corner_touch *t) {
    static const double offsets[4][2] = {{-0.5, -0.5}, {0.5, 0.5}, {0.5, -0.5}, {-0.5, 0.5}};
    ife_host *host = t->region->host;
    double beta[4];
    for (int32_t k = 0; k < 4; k++) {
        const point at = touch_place(t, offsets[k][0], offsets[k][1]);
        beta[k] = host->coefficient(host, at.x, at.y);
    }
    return fmax(lesser(beta[0], beta[1]) / greater(beta[2], beta[3]),
                lesser(beta[2], beta[3]) / greater(beta[0], beta[1]));
}

void corner_touches_judge(const corner_touch *touches, int64_t count, const char *path) {
    if (count == 0)
        return;
    const int64_t regions = touches->region->grid->labelled_count + 1;
    const int64_t stride = 1 + count / (FEWEST_EXAMINED + MOST_QUESTIONS / regions / 4);
    for (int64_t k = 0; k < count; k += stride) {
        const double contrast = touch_contrast(&touches[k]);
        if (!(contrast >= TELLING_CONTRAST))
            continue;
        const point at = touch_place(&touches[k], 0, 0);
        ife_host *host = touches[k].region->host;
        host->warn(host, NULL,
                   "pixels of %s touch only at their corners in %lld place%s, such as (%g, %g), "
                   "where the contrast is %.3g, so the results depend on which side connects; say "
                   "which with `diagonal = inside` or `diagonal = outside`",
                   path, (long long)count, count == 1 ? "" : "s", at.x, at.y, contrast);
        return;
    }
}
