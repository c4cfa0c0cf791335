/* A short, seeded run of the fuzz targets, on mutations of their seeds. */
#include "support.h"

#include "fuzz_curves.h"

TestSuite(curve_replay, .timeout = 600);

enum { ROOM = 4096, MOST_LINES = 512 };

typedef struct {
    const char *items[MOST_LINES];
    size_t count;
} lines;

static size_t below(size_t count) {
    return (size_t)(uniform() * (double)count);
}

/* Both formats go by lines, and damage to whole lines gets furthest into their readers. */
static void lines_mutate(lines *l) {
    static const char *const extremes[] = {"",       "0",   "-1",    "0.5",   "1e-9",
                                           "1e-300", "99",  "1e300", "-1e17", "\xC3",
                                           "# a",    "nan", "7 7",   "1,5"};
    const size_t at = below(l->count), kind = below(8);
    if (kind < 3) {
        l->items[at] = extremes[below(COUNT(extremes))];
    } else if (kind < 6) {
        l->items[at] = l->items[below(l->count)];
    } else if (at + 2 < l->count) {
        l->count -= 2;
        memmove(l->items + at, l->items + at + 2, (l->count - at) * sizeof *l->items);
    }
}

static bool lines_try(const lines *l, bool (*target)(const char *, size_t)) {
    static char bytes[MOST_LINES * 32];
    char *end = bytes;
    for (size_t i = 0; i < l->count; i++)
        end = stpcpy(stpcpy(end, l->items[i]), "\n");
    return target(bytes, (size_t)(end - bytes));
}

static void seed_replay(const char *seed, bool (*target)(const char *, size_t)) {
    char text[ROOM] = "";
    FILE *file = fopen(path_under("IFE_SOURCE_ROOT", seed), "rbe");
    cr_assert(file && fread(text, 1, ROOM - 1, file) > 0 && fclose(file) == 0);
    lines original = {0};
    for (char *rest = text; rest && original.count < MOST_LINES;)
        original.items[original.count++] = strsep(&rest, "\n");
    cr_assert(lines_try(&original, target), "%s", seed);
    const int trials = getenv("IFE_THOROUGH") ? 50000 : 1500;
    int accepted = 0;
    for (int trial = 0; trial < trials; trial++) {
        lines changed = original;
        for (int k = 0; k <= trial % 3; k++)
            lines_mutate(&changed);
        accepted += lines_try(&changed, target);
    }
    cr_expect(accepted > trials / 50 && accepted < trials - trials / 50, "%s: %d", seed, accepted);
}

Test(curve_replay, point_files) {
    seed_replay("tests/interfaces/seeds/points/lednicer.txt", fuzz_points);
    seed_replay("tests/interfaces/seeds/points/loops.txt", fuzz_points);
    seed_replay("tests/interfaces/seeds/points/table.txt", fuzz_points);
}

Test(curve_replay, drawings) {
    seed_replay("tests/interfaces/seeds/dxf/all.dxf", fuzz_dxf);
}
