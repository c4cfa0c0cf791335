/* Types shared by programs and plugins. */
#ifndef IFE_TYPES_H
#define IFE_TYPES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define IFE_EXPORT __attribute__((visibility("default")))

typedef enum ife_status {
    IFE_OK = 0,
    IFE_BAD_INPUT = 1,   /* the problem, an argument or a file is wrong, or is not supported */
    IFE_BAD_PLUGIN = 2,  /* a plugin is missing, cannot be loaded or breaks its contract */
    IFE_TOO_LARGE = 3,   /* refused before starting: it would not fit in memory */
    IFE_NO_MEMORY = 4,   /* an allocation failed */
    IFE_FAILED = 5,      /* the computation broke down or did not converge */
    IFE_WRITE_FAILED = 6 /* an output could not be written; an earlier file is untouched */
} ife_status;

/* Filled by a call that fails. The caller owns it, and may pass NULL in its place. */
typedef struct ife_error {
    ife_status status;
    char message[1020]; /* one line of UTF-8; starts with "file:line:" where there is one */
} ife_error;

typedef struct ife_interval {
    double low, high;
} ife_interval;

typedef struct ife_box {
    ife_interval x, y;
} ife_box;

#endif
