#include "base/root.h"

#include <math.h>

/* The secant's point, or the midpoint when three steps have not halved the bracket. */
static void choose_next(root_search *s) {
    const double low = fmin(s->a, s->b), high = fmax(s->a, s->b), middle = 0.5 * (low + high);
    double x = s->b - (s->b - s->a) * (s->fb / (s->fb - s->fa));
    s->done =
        s->fa == 0 || s->fb == 0 || high - low <= s->tolerance || middle <= low || middle >= high;
    if (s->done) {
        s->x = s->fa == 0 ? s->a : isnan(x) ? middle : fmin(fmax(x, low), high);
        return;
    }
    if (++s->steps % 3 == 0) {
        x = high - low > 0.5 * s->checked_width ? middle : x;
        s->checked_width = high - low;
    }
    /* Keeping clear of the ends lets the far one close in once the near one has converged. */
    x = fmin(fmax(x, low + 0.5 * s->tolerance), high - 0.5 * s->tolerance);
    s->x = x > low && x < high ? x : middle;
}

root_search root_start(double a, double fa, double b, double fb, double tolerance) {
    root_search s = {a, fa, b, fb, .tolerance = tolerance, .checked_width = fabs(b - a)};
    choose_next(&s);
    return s;
}

void root_step(root_search *s, double value) {
    if (s->done)
        return;
    if ((value < 0) != (s->fb < 0)) {
        s->a = s->b;
        s->fa = s->fb;
    } else {
        /* Anderson and Bjorck's scaling of the end that stays. */
        const double scale = 1 - value / s->fb;
        s->fa *= scale > 0 ? scale : 0.5;
    }
    s->b = s->x;
    s->fb = value;
    choose_next(s);
}

double root_find(double (*f)(const void *user, double x), const void *user, double a, double fa,
                 double b, double fb, double tolerance) {
    root_search s = root_start(a, fa, b, fb, tolerance);
    while (!s.done)
        root_step(&s, f(user, s.x));
    return s.x;
}
