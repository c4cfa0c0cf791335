/* Results that one thread remembers, for the many cells that are alike.
 *
 * Which cell a thread meets first depends on the thread count. So a result must follow from its key
 * alone, to the last bit. A leaf's level need not be in the key: halving a cell scales every
 * intermediate value by a power of two, which is exact. */
#ifndef SPACE_MEMO_H
#define SPACE_MEMO_H

#include <stdint.h>

typedef enum {
    MEMO_WHOLE_BODY = 1,
    MEMO_VOLUME_MATRIX,
    MEMO_TRACE_CONSTANT,
    MEMO_FACE_MATRIX
} memo_kind;

/* Has no padding. What does not apply is left zero. */
typedef struct {
    int32_t kind, part;
    int32_t edges, levels_apart;
    int32_t owned[2]; /* per side, as are the next two */
    double beta[2][3];
    double trace_constants[2];
    double span[2][2]; /* a face's ends along its edge, in each side's coordinates */
} memo_key;

enum { MEMO_SLOTS = 256 };

/* Starts zeroed. */
typedef struct {
    memo_key keys[MEMO_SLOTS];
    void *results[MEMO_SLOTS];
} memo;

/* Where the key's result is kept; it holds NULL until the caller puts one there. The place is good
 * until the next call, which may forget any result. */
void **memo_find(memo *known, const memo_key *key);

#endif
