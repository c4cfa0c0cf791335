#include "base/memory.h"

#include "base/cgroup.h"
#include "base/system_file.h"

#include <math.h>
#include <pthread.h>
#include <stddef.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { HUGE_PAGE = 2 << 20, SMALL_PAGE = 4096, FIRST_BLOCK = 4096, LARGEST_BLOCK = 16 << 20 };
enum { USUAL_STACK = 8 << 20, WARM_HEAP = 30 << 20, ALIGNED_FROM = 4 * HUGE_PAGE };

static bool byte_count(int64_t count, size_t size, size_t *bytes) {
    return count >= 0 && !__builtin_mul_overflow((size_t)count, size, bytes) &&
           *bytes <= PTRDIFF_MAX / 2;
}

static void *huge_pages_ask(char *memory, size_t bytes) {
    if (memory && bytes >= HUGE_PAGE) {
        const size_t skip = -(uintptr_t)memory % SMALL_PAGE;
        madvise(memory + skip, bytes - skip, MADV_HUGEPAGE);
    }
    return memory;
}

void *memory_new(int64_t count, size_t size) {
    size_t bytes = 0;
    if (!byte_count(count, size, &bytes))
        return NULL;
    return huge_pages_ask(calloc(bytes ? bytes : 1, 1), bytes);
}

void *memory_unset(int64_t count, size_t size) {
    size_t bytes = 0;
    if (!byte_count(count, size, &bytes))
        return NULL;
    if (bytes < ALIGNED_FROM)
        return huge_pages_ask(malloc(bytes ? bytes : 1), bytes);
    /* Whole huge pages, or its two ends would take more faults than all the rest. */
    bytes += -bytes % HUGE_PAGE;
    return huge_pages_ask(aligned_alloc(HUGE_PAGE, bytes), bytes);
}

/* Freeing a mapped block raises glibc's thresholds to its size, as mallopt(3) describes. So the
 * second block comes from the heap, and stays there when it is freed. */
void memory_warm(void) {
    static _Thread_local bool warm;
    if (warm)
        return;
    warm = true;
    /* Not where room is short, or where glibc has been asked to fill every block. */
    if (isfinite(memory_address_space()) || getenv("MALLOC_PERTURB_"))
        return;
    for (int k = 0; k < 2; k++)
        free(huge_pages_ask(aligned_alloc(_Alignof(max_align_t), WARM_HEAP), WARM_HEAP));
}

void memory_place(void *memory, int64_t count, size_t size) {
    const int64_t bytes = count * (int64_t)size;
#pragma omp parallel for schedule(static) if (bytes >= HUGE_PAGE / 8)
    for (int64_t at = 0; at < bytes; at += SMALL_PAGE)
        ((volatile char *)memory)[at] = 0;
}

bool array_reserve(void *array, int64_t *capacity, int64_t needed, size_t size) {
    if (needed <= *capacity)
        return true;
    int64_t count = *capacity < 8 ? 16 : 2 * *capacity;
    count = count < needed ? needed : count;
    size_t bytes = 0;
    if (!byte_count(count, size, &bytes))
        return false;
    void *items = NULL;
    memcpy(&items, array, sizeof items);
    items = realloc(items, bytes);
    if (!items)
        return false;
    memcpy(array, &items, sizeof items);
    *capacity = count;
    return true;
}

struct arena_block {
    struct arena_block *older;
    size_t used, size;
    max_align_t data[];
};

void *arena_unset(arena *pool, int64_t count, size_t size) {
    size_t bytes = 0;
    if (!byte_count(count, size, &bytes))
        return NULL;
    bytes += -bytes % _Alignof(max_align_t);
    struct arena_block *block = pool->newest;
    if (!block || block->size - block->used < bytes) {
        size_t room = block ? 4 * block->size : FIRST_BLOCK;
        room = room > LARGEST_BLOCK ? LARGEST_BLOCK - sizeof *block : room;
        room = room < bytes ? bytes : room;
        block = memory_unset(1, sizeof *block + room);
        if (!block)
            return NULL;
        *block = (struct arena_block){.older = pool->newest, .size = room};
        pool->newest = block;
    }
    block->used += bytes;
    return (char *)block->data + block->used - bytes;
}

void *arena_new(arena *pool, int64_t count, size_t size) {
    void *memory = arena_unset(pool, count, size);
    return memory ? memset(memory, 0, (size_t)count * size) : NULL;
}

void arena_adopt(arena *pool, arena *from) {
    struct arena_block **oldest = &from->newest;
    while (*oldest)
        oldest = &(*oldest)->older;
    *oldest = pool->newest;
    pool->newest = from->newest;
    from->newest = NULL;
}

void arena_free(arena *pool) {
    while (pool->newest) {
        struct arena_block *older = pool->newest->older;
        free(pool->newest);
        pool->newest = older;
    }
}

/* What a resource limit leaves, given the line of /proc/self/status that it counts. */
static double limit_left(int resource, const char *key) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    const double used = 1024 * system_file_number("/proc/self/status", key, 0);
    return fmax(0, (double)limit.rlim_cur - fmax(0, used));
}

/* A kernel that never overcommits counts every mapping against one limit for the machine. */
static double commitment_left(void) {
    enum { NEVER_OVERCOMMIT = 2 };
    if (system_file_number("/proc/sys/vm/overcommit_memory", "", 0) != NEVER_OVERCOMMIT)
        return INFINITY;
    return 1024 * (system_file_number("/proc/meminfo", "CommitLimit:", 0) -
                   system_file_number("/proc/meminfo", "Committed_AS:", 0));
}

double memory_address_space(void) {
    const double own = fmin(limit_left(RLIMIT_AS, "VmSize:"), limit_left(RLIMIT_DATA, "VmData:"));
    return fmin(own, commitment_left());
}

double memory_available(void) {
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    bytes = fmin(bytes, 1024 * system_file_number("/proc/meminfo", "MemAvailable:", 0));
    bytes = fmin(bytes, cgroup_memory(""));
    return fmin(bytes, memory_address_space());
}

size_t memory_thread_stack(void) {
    size_t bytes = USUAL_STACK;
    pthread_attr_t attributes;
    if (pthread_getattr_default_np(&attributes) == 0) {
        pthread_attr_getstacksize(&attributes, &bytes);
        pthread_attr_destroy(&attributes);
    }
    return bytes;
}
