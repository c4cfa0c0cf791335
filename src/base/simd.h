/* One binary for every processor: hot loops are compiled per instruction set and picked at load. */
#ifndef BASE_SIMD_H
#define BASE_SIMD_H

#include <stdint.h> /* for __GLIBC__ */

/* For static functions only: GCC exports the resolver of any other. An OpenMP parallel region
 * inside one is outlined without the clones, so call it from the region instead. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define SIMD_CLONES __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#elif defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define SIMD_CLONES __attribute__((target_clones("avx512f", "avx2", "default")))
#else
#define SIMD_CLONES
#endif

/* For the helpers of a SIMD_CLONES function, which must be compiled into each clone. */
#define SIMD_INLINE static inline __attribute__((always_inline))

/* Doubles that are worked on together. It may overlay any array of them. */
enum { LANE_COUNT = 4 };
typedef double lanes
    __attribute__((vector_size(LANE_COUNT * sizeof(double)), aligned(8), may_alias));
#define LANES_AT(array, k) (*(const lanes *)&(array)[k])

#endif
