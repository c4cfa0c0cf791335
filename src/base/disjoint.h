/* Disjoint sets of 0..n, kept as an array in which each member starts as its own parent. */
#ifndef BASE_DISJOINT_H
#define BASE_DISJOINT_H

#include <stdint.h>

/* The lowest member of the set. */
static inline int32_t disjoint_find(int32_t *parent, int32_t member) {
    while (parent[member] != member) {
        parent[member] = parent[parent[member]];
        member = parent[member];
    }
    return member;
}

static inline void disjoint_join(int32_t *parent, int32_t a, int32_t b) {
    a = disjoint_find(parent, a);
    b = disjoint_find(parent, b);
    parent[a > b ? a : b] = a > b ? b : a;
}

#endif
