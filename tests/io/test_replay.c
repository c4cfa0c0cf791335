/* A short, seeded run of the fuzz targets, on mutations of their seeds. */
#include "reading.h"

#include "fuzz/targets.h"
#include "io/input/decode.h"

#include <string.h>

INPUT_SUITE(replay);

enum { ROOM = 4096 };

/* Overwrites a byte, copies a stretch over another, deletes one, or truncates. */
static size_t mutate(char *bytes, size_t size) {
    static const char marks[] = "()[],;#=:\"\n -^.0ex\xFF\xC3";
    const size_t at = random_below(size), from = random_below(size);
    const size_t room = size - (at > from ? at : from),
                 length = random_below(room < 16 ? room : 16);
    switch (random_below(7) / 2) {
    case 0:
        bytes[at] = marks[random_below(sizeof marks)];
        return size;
    case 1:
        memmove(bytes + at, bytes + from, length);
        return size;
    case 2:
        memmove(bytes + at, bytes + at + length, size - at - length);
        return size - length;
    default:
        return at + 1;
    }
}

static void seed_replay(const char *name, fuzz_outcome (*target)(const ife_context *, span)) {
    char path[ROOM], bytes[ROOM], *seed = NULL;
    text_format(path, sizeof path, "%s/tests/io/fuzz/seeds/%s", getenv("IFE_SOURCE_ROOT"), name);
    cr_assert_eq(text_read(path, &seed, &the.error), IFE_OK, "%s", the.error.message);
    cr_assert_eq(target(the.context, span_of(seed)), FUZZ_ACCEPTED);
    int outcomes[3] = {0};
    for (int trial = 0; trial < 4000; trial++) {
        text_format(bytes, sizeof bytes, "%s", seed);
        size_t size = strlen(bytes);
        for (int k = 0; k <= trial % 3; k++)
            size = mutate(bytes, size);
        outcomes[target(the.context, (span){bytes, bytes + size})]++;
    }
    free(seed);
    cr_expect_eq(outcomes[FUZZ_BROKEN], 0);
    cr_expect(outcomes[FUZZ_ACCEPTED] > 100 && outcomes[FUZZ_REFUSED] > 100);
}

Test(replay, formulas) {
    seed_replay("formula/all.txt", fuzz_formula);
}

Test(replay, problems) {
    seed_replay("problem/all.ini", fuzz_problem);
}
