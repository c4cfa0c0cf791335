/* What the latest solution writes to files, read back. */
#ifndef TESTS_WRITTEN_H
#define TESTS_WRITTEN_H

#include <stdint.h>

/* The matrix of the .mtx output, dense and by rows. The caller frees it. */
double *written_matrix(int64_t *size);
/* The largest magnitude in one column of the .csv output. */
double written_largest(const char *column);

#endif
