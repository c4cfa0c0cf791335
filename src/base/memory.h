/* Allocation with checked sizes. Everything here, an arena's contents apart, goes back to free. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>

/* Zeroed; NULL only on failure, even for a count of 0. Large arrays ask for huge pages and are
 * left untouched, so that the thread that first writes a page places it. */
void *memory_new(int64_t count, size_t size);
#define NEW(type, count) ((type *)memory_new((count), sizeof(type)))
/* The same, but not zeroed. */
void *memory_unset(int64_t count, size_t size);

/* Puts the start of the calling thread's heap on huge pages, and has it kept between solves. In a
 * virtual machine, faults on small pages can cost a small solve more than its arithmetic. */
void memory_warm(void);

/* Has the threads write to each page of a new array that will be added to. A page that is read
 * first is mapped twice, and the second time interrupts every other thread. */
void memory_place(void *memory, int64_t count, size_t size);

/* Grows *array, a pointer of any type, to hold `needed` items. On failure it stays as it was. */
bool array_reserve(void *array, int64_t *capacity, int64_t needed, size_t size);
#define ARRAY_RESERVE(array, capacity, needed)                                                     \
    ((needed) <= (capacity) ||                                                                     \
     array_reserve(&(array), &(capacity), (needed), sizeof(__typeof__(*(array)))))

/* Many small allocations that are freed together. Starts zeroed; for one thread at a time. */
typedef struct {
    struct arena_block *newest;
} arena;

/* Zeroed; NULL only on failure. */
void *arena_new(arena *pool, int64_t count, size_t size);
#define ARENA_NEW(pool, type, count) ((type *)arena_new((pool), (count), sizeof(type)))
/* The same, but not zeroed. */
void *arena_unset(arena *pool, int64_t count, size_t size);
/* Moves everything in `from` to `pool`; pointers stay valid. */
void arena_adopt(arena *pool, arena *from);
void arena_free(arena *pool);

/* Bytes that this process can still expect to get: the least of what the machine has available
 * and what its control groups and resource limits allow. */
double memory_available(void);
/* Bytes that it can still map, touched or not; infinity unless a limit such as `ulimit -v` holds.
 */
double memory_address_space(void);
/* Bytes that a new thread maps for its stack, by default. */
size_t memory_thread_stack(void);

#endif
