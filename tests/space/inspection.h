/* What the element `inspector` has seen of the cut cells that it was offered. */
#ifndef TESTS_SPACE_INSPECTION_H
#define TESTS_SPACE_INSPECTION_H

#include <ife/types.h>

typedef struct {
    int64_t cuts;
    int64_t chords_on_an_edge;
    double midway_miss;   /* of its projection from the chord's middle, over the chord's length */
    double parallel_miss; /* the cosine between its normal and the chord */
} inspection;

IFE_EXPORT extern inspection inspected;

#endif
