/* libFuzzer's entry point for the readers of maps and images; ./fuzz builds it. */
#include "raster_trial.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (raster_trial(data, size, 0) == TRIAL_BROKEN || raster_trial(data, size, 2) == TRIAL_BROKEN)
        abort();
    return 0;
}
