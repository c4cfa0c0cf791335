#include "drivers/richardson.h"

#include "base/root.h"

#include <math.h>

static const double ROUND_OFF = 1e-11;
static const double SLOWEST = 0.25, FASTEST = 32; /* rates */
static const double UNRESOLVED_SHARE = 0.01;

/* With value = limit + C h^p: the coarser change over the finer. It grows with p. */
static double change_ratio(const double h[3], double p) {
    return (pow(h[2] / h[1], p) - 1) / (1 - pow(h[0] / h[1], p));
}

/* Zero at the observed rate. */
static double ratio_misfit(const void *sequence, double p) {
    const grid_sequence *s = sequence;
    return log(change_ratio(s->h, p) * (s->value[0] - s->value[1]) / (s->value[1] - s->value[2]));
}

static double observed_rate(const grid_sequence *s) {
    const double slow = ratio_misfit(s, SLOWEST), fast = ratio_misfit(s, FASTEST);
    return fast > 0 ? root_find(ratio_misfit, s, SLOWEST, slow, FASTEST, fast, 1e-13) : FASTEST;
}

/* What is still to come after the finer change, at rate p. */
static double remainder_after(const double h[3], double change, double p) {
    return change / (pow(h[1] / h[0], p) - 1);
}

static void extrapolate(const grid_sequence *s, double fine, double coarse, ife_estimate *e) {
    e->rate = observed_rate(s);
    /* A rate above the theory's is luck: the finer change was smaller than it should have been. */
    const double p = fmin(e->rate, s->order);
    e->extrapolated = e->value + remainder_after(s->h, fine, p);
    const bool regular = fabs(e->rate - s->order) <= 0.1 * s->order;
    e->error =
        (regular ? 1.25 : 3) * fabs(remainder_after(s->h, coarse / change_ratio(s->h, p), p));
    if (!regular)
        e->note = e->rate < s->order ? "slower than expected" : "faster than expected";
}

/* A singular point's error depends on where it falls in its cell, so a rate can match by luck and
 * a change can be small by luck. Neither is trusted. */
static void allow_for_singularities(const grid_sequence *s, double fine, double coarse,
                                    ife_estimate *e) {
    const double p = fmin(s->singular_order, s->order);
    const double change =
        s->count < 3 ? fabs(fine) : fmax(fabs(fine), fabs(coarse) / change_ratio(s->h, p));
    const double least =
        fmax(2 * remainder_after(s->h, change, p), 2 * s->singular_share * s->scale);
    if (least > e->error) {
        e->error = least;
        e->note = *e->note ? e->note : "limited by a corner or gap";
    }
}

ife_estimate richardson_estimate(const grid_sequence *s) {
    ife_estimate e = {
        .note = "", .value = s->value[0], .error = NAN, .extrapolated = NAN, .rate = NAN};
    const double fine = s->count > 1 ? s->value[0] - s->value[1] : 0;
    const double coarse = s->count > 2 ? s->value[1] - s->value[2] : 0;
    const double largest = fmax(fabs(fine), fabs(coarse));
    if (!isfinite(e.value + fine + coarse)) {
        e.note = "no value on some grid";
    } else if (s->count < 2) {
        e.note = "one grid: needs three";
    } else if (s->singular_share > UNRESOLVED_SHARE && largest > ROUND_OFF * s->scale) {
        e.note = "unresolved corner or gap: use --accuracy";
    } else if (s->count < 3) {
        e.error = 3 * fabs(remainder_after(s->h, fine, 1));
        e.note = "two grids: rough; needs three";
    } else if (largest <= ROUND_OFF * s->scale) {
        e.extrapolated = e.value;
        e.error = largest;
        e.note = "settled to round-off";
    } else if (fine == 0 || !(coarse / fine > 0)) {
        e.error = largest * fmax(1, remainder_after(s->h, 1, 1));
        e.note = "not monotone";
    } else if (ratio_misfit(s, SLOWEST) >= 0) {
        e.note = "not converging";
    } else {
        extrapolate(s, fine, coarse, &e);
    }
    if (s->singular_share > 0 && isfinite(e.error) && largest > ROUND_OFF * s->scale)
        allow_for_singularities(s, fine, coarse, &e);
    return e;
}
