/* The readers on arbitrary bytes, with what must hold whatever they are. */
#ifndef TESTS_IO_FUZZ_TARGETS_H
#define TESTS_IO_FUZZ_TARGETS_H

#include "formula/unicode.h"

#include <ife/ife.h>

typedef enum { FUZZ_ACCEPTED, FUZZ_REFUSED, FUZZ_BROKEN } fuzz_outcome;

fuzz_outcome fuzz_formula(const ife_context *context, span bytes);
fuzz_outcome fuzz_problem(const ife_context *context, span bytes);

#endif
