#include "support.h"

#include "outline/self_contact.h"

TestSuite(crossing, .timeout = 60);

/* Exact, for small whole coordinates. */
static bool lies_on(point a, point b, point p) {
    return cross(minus(a, p), minus(b, p)) == 0 && dot(minus(a, p), minus(b, p)) <= 0;
}

static bool separates(point a, point b, point c, point d) {
    return cross(minus(b, a), minus(c, a)) * cross(minus(b, a), minus(d, a)) < 0;
}

enum { SIDES = 14 };

/* The first `split` vertices make one loop, and any others a second. */
static int next_of(int k, int split) {
    return k + 1 == split ? 0 : k + 1 == SIDES ? split : k + 1;
}

static bool meets_itself(const point *p, int split) {
    for (int i = 0; i < SIDES; i++)
        for (int j = 0; j < SIDES; j++) {
            const point a = p[i], b = p[next_of(i, split)], c = p[j], d = p[next_of(j, split)];
            if ((j != i && j != next_of(i, split) && lies_on(a, b, c)) ||
                (separates(a, b, c, d) && separates(c, d, a, b)))
                return true;
        }
    return false;
}

static bool sweep_finds(const point *p, int split) {
    point vertices[SIDES + 2];
    for (int k = 0; k < SIDES; k++)
        vertices[k + (k >= split)] = p[k];
    vertices[split] = p[0];
    vertices[SIDES + 1] = p[split % SIDES];
    int64_t starts[3] = {0, split + 1, SIDES + 2};
    contact found = {0};
    const ife_status status =
        self_contact_find(&(loop_list){vertices, starts, split < SIDES ? 2 : 1}, &found);
    return status == IFE_OK && found.found;
}

/* Moves one vertex of simple polygons at a time. A small lattice makes every degenerate case
 * common, and most faults are then the only one. */
static void expect_agreement(point *p, int split) {
    enum { TRIALS = 60000 };
    int simple = 0, wrong = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        const int k = (int)(SIDES * uniform());
        const point kept = p[k];
        p[k] = (point){floor(8 * uniform()), floor(8 * uniform())};
        bool has_lengths = true;
        for (int i = 0; i < SIDES; i++)
            has_lengths &= distance(p[i], p[next_of(i, split)]) > 0;
        const bool meets = meets_itself(p, split);
        wrong += has_lengths && meets != sweep_finds(p, split);
        simple += !meets;
        p[k] = meets ? kept : p[k];
    }
    cr_expect_eq(wrong, 0);
    cr_expect(simple > TRIALS / 20 && simple < TRIALS / 2, "%d", simple);
}

Test(crossing, the_sweep_agrees_with_trying_every_pair) {
    point p[SIDES];
    for (int k = 0; k < SIDES; k++)
        p[k] = k < SIDES / 2 ? (point){k, 0} : (point){SIDES - 1 - k, 5};
    expect_agreement(p, SIDES);
}

Test(crossing, so_it_does_for_a_loop_with_a_hole) {
    point p[SIDES] = {{0, 0}, {2, 0}, {4, 0}, {7, 0}, {7, 3}, {7, 7}, {5, 7},
                      {3, 7}, {0, 7}, {0, 3}, {2, 2}, {4, 2}, {4, 4}, {2, 4}};
    expect_agreement(p, 10);
}
