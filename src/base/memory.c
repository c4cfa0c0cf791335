#include "base/memory.h"

#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

enum { HUGE_PAGE = 2 << 20, SMALL_PAGE = 4096, FIRST_BLOCK = 4096, LARGEST_BLOCK = 1 << 20 };

static bool byte_count(int64_t count, size_t size, size_t *bytes) {
    return count >= 0 && !__builtin_mul_overflow((size_t)count, size, bytes) &&
           *bytes <= PTRDIFF_MAX / 2;
}

void *memory_new(int64_t count, size_t size) {
    size_t bytes = 0;
    if (!byte_count(count, size, &bytes))
        return NULL;
    char *memory = calloc(bytes ? bytes : 1, 1);
    if (memory && bytes >= HUGE_PAGE) {
        const size_t skip = -(uintptr_t)memory % SMALL_PAGE;
        madvise(memory + skip, bytes - skip, MADV_HUGEPAGE);
    }
    return memory;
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

void *arena_new(arena *pool, int64_t count, size_t size) {
    size_t bytes = 0;
    if (!byte_count(count, size, &bytes))
        return NULL;
    bytes += -bytes % _Alignof(max_align_t);
    struct arena_block *block = pool->newest;
    if (!block || block->size - block->used < bytes) {
        size_t room = block ? 8 * block->size : FIRST_BLOCK;
        room = room > LARGEST_BLOCK ? LARGEST_BLOCK : room;
        room = room < bytes ? bytes : room;
        block = memory_new(1, sizeof *block + room);
        if (!block)
            return NULL;
        block->older = pool->newest;
        block->size = room;
        pool->newest = block;
    }
    block->used += bytes;
    /* Already zero, but see memory_place. */
    return memset((char *)block->data + block->used - bytes, 0, bytes);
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

/* The integer after `key` on the first line that starts with it; infinity when there is none. */
static double file_number(const char *path, const char *key) {
    FILE *file = fopen(path, "re");
    if (!file)
        return INFINITY;
    double number = INFINITY;
    char line[256];
    while (isinf(number) && fgets(line, sizeof line, file)) {
        if (strncmp(line, key, strlen(key)) != 0)
            continue;
        char *end = NULL;
        const double value = (double)strtoull(line + strlen(key), &end, 10);
        number = end == line + strlen(key) ? number : value;
    }
    fclose(file);
    return number;
}

/* What a resource limit leaves, given the line of /proc/self/status that it counts. */
static double limit_left(int resource, const char *key) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return INFINITY;
    const double used = 1024 * file_number("/proc/self/status", key);
    return (double)limit.rlim_cur - (isinf(used) ? 0 : used);
}

double memory_available(void) {
    double bytes = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    bytes = fmin(bytes, 1024 * file_number("/proc/meminfo", "MemAvailable:"));
    bytes = fmin(bytes, file_number("/sys/fs/cgroup/memory.max", ""));
    bytes = fmin(bytes, file_number("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""));
    bytes = fmin(bytes, limit_left(RLIMIT_AS, "VmSize:"));
    return fmin(bytes, limit_left(RLIMIT_DATA, "VmData:"));
}
