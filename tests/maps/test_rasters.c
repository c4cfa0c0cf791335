/* A short, seeded run of the fuzz target, on mutations of its seeds. */
#include "support.h"

#include "failing_allocator.h"
#include "raster_trial.h"

#include <stdlib.h>

TestSuite(rasters, .timeout = 600);

enum { ROOM = 2048 };

static const char *const seeds[] = {"imagej.tif", "pages.tif", "palette.png",
                                    "planes.tif", "stack.npy", "table.csv"};

static size_t seed_read(const char *name, uint8_t bytes[ROOM]) {
    char path[4096];
    snprintf(path, sizeof path, "%s/tests/maps/seeds/%s", getenv("IFE_SOURCE_ROOT"), name);
    FILE *file = fopen(path, "rbe");
    cr_assert(file, "%s", path);
    const size_t size = fread(bytes, 1, ROOM, file);
    fclose(file);
    return size;
}

Test(rasters, mutated_files_are_read_or_refused) {
    int32_t outcomes[TRIAL_BROKEN + 1] = {0};
    for (int32_t k = 0; k < COUNT(seeds); k++) {
        uint8_t seed[ROOM], bytes[ROOM];
        const size_t size = seed_read(seeds[k], seed);
        cr_assert_eq(raster_trial(seed, size, 0), TRIAL_READ, "%s", seeds[k]);
        for (int32_t trial = 0; trial < trials(300, 20000); trial++) {
            memcpy(bytes, seed, size);
            for (int32_t change = 0; change <= trial % 3; change++) {
                const int32_t at = pick((int32_t)size);
                bytes[at] = pick(2) ? seed[pick((int32_t)size)] : (uint8_t)pick(256);
            }
            const size_t kept = trial % 8 ? size : (size_t)pick((int32_t)size);
            outcomes[raster_trial(bytes, kept, trial % 2 ? 0 : 2)]++;
        }
    }
    cr_expect_eq(outcomes[TRIAL_BROKEN], 0);
    cr_expect(outcomes[TRIAL_READ] > 100 && outcomes[TRIAL_REFUSED] > 100);
}

Test(rasters, any_allocation_may_fail) {
    for (int32_t k = 0; k < COUNT(seeds); k++) {
        uint8_t seed[ROOM];
        const size_t size = seed_read(seeds[k], seed);
        bool failed = true;
        for (int64_t failing = 1; failed; failing++) {
            allocator_fail_at(failing);
            const trial_outcome outcome = raster_trial(seed, size, 0);
            failed = allocator_has_failed();
            allocator_fail_at(0);
            cr_assert_eq(outcome, failed ? TRIAL_REFUSED : TRIAL_READ, "%s", seeds[k]);
        }
    }
}
