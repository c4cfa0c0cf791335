#include "support.h"

#include "outline/self_contact.h"
#include "quiet_host.h"

TestSuite(crossing, .timeout = 60);

/* Exact, for small whole coordinates. */
static bool lies_on(point a, point b, point p) {
    return cross(minus(a, p), minus(b, p)) == 0 && dot(minus(a, p), minus(b, p)) <= 0;
}

static bool separates(point a, point b, point c, point d) {
    return cross(minus(b, a), minus(c, a)) * cross(minus(b, a), minus(d, a)) < 0;
}

static bool meets_itself(const point *p, int count) {
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) {
            const point a = p[i], b = p[(i + 1) % count], c = p[j], d = p[(j + 1) % count];
            if ((j != i && j != (i + 1) % count && lies_on(a, b, c)) ||
                (separates(a, b, c, d) && separates(c, d, a, b)))
                return true;
        }
    return false;
}

/* Moves one vertex of a simple polygon at a time. A small lattice makes every degenerate case
 * common, and most faults are then the polygon's only one. */
Test(crossing, the_sweep_agrees_with_trying_every_pair) {
    enum { SIDES = 14, TRIALS = 60000 };
    quiet_host quiet = QUIET_HOST;
    point p[SIDES];
    for (int k = 0; k < SIDES; k++)
        p[k] = k < SIDES / 2 ? (point){k, 0} : (point){SIDES - 1 - k, 5};
    int simple = 0, wrong = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const int k = (int)(SIDES * uniform());
        const point kept = p[k];
        p[k] = (point){floor(8 * uniform()), floor(8 * uniform())};
        const bool meets = meets_itself(p, SIDES);
        if (distance(p[k], p[(k + 1) % SIDES]) > 0 &&
            distance(p[k], p[(k + SIDES - 1) % SIDES]) > 0)
            wrong += meets != (crossing_refuse(&quiet.host, "", p, SIDES, "", "") == IFE_BAD_INPUT);
        simple += !meets;
        p[k] = meets ? kept : p[k];
    }
    cr_expect_eq(wrong, 0);
    cr_expect(simple > TRIALS / 20 && simple < TRIALS / 2, "%d", simple);
}
