/* libFuzzer's entry point, for the target that FUZZ_TARGET names. */
#include "targets.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static ife_context *context;
    if (!context && ife_context_new(&context, NULL) != IFE_OK)
        abort();
    if (FUZZ_TARGET(context, (span){(const char *)data, (const char *)data + size}) == FUZZ_BROKEN)
        abort();
    return 0;
}
