/* The curves' readers on arbitrary bytes. Each returns whether it accepted them, and aborts if
 * something fails that must hold whatever they are. ./fuzz runs them under libFuzzer. */
#ifndef TESTS_INTERFACES_FUZZ_CURVES_H
#define TESTS_INTERFACES_FUZZ_CURVES_H

#include <stdbool.h>
#include <stddef.h>

bool fuzz_points(const char *bytes, size_t size);
bool fuzz_dxf(const char *bytes, size_t size);

#endif
