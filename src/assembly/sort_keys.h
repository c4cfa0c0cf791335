/* Sorting the few columns of a row, where qsort's calls would cost more than its comparisons. */
#ifndef ASSEMBLY_SORT_KEYS_H
#define ASSEMBLY_SORT_KEYS_H

#include <stdint.h>

/* Shell's method, with the gaps 1, 4, 13, ... (Knuth, The Art of Computer Programming, vol. 3,
 * section 5.2.1). */
static inline void sort_keys(int64_t count, int64_t *keys) {
    int64_t gap = 1;
    while (9 * gap < count)
        gap = 3 * gap + 1;
    for (; gap > 0; gap /= 3)
        for (int64_t k = gap; k < count; k++) {
            const int64_t key = keys[k];
            int64_t place = k;
            for (; place >= gap && keys[place - gap] > key; place -= gap)
                keys[place] = keys[place - gap];
            keys[place] = key;
        }
}

#endif
