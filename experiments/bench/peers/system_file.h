/* A linear system on disk, for the peers: as int64_t the rows, the entries, the rows' starts and
 * the columns; then as double the values and the right-hand side. */
#ifndef BENCH_SYSTEM_FILE_H
#define BENCH_SYSTEM_FILE_H

#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

typedef struct {
    int64_t size, entries;
    int64_t *start, *column;
    double *value, *load;
} system_file;

static inline system_file system_file_map(const char *path) {
    const int file = open(path, O_RDONLY);
    int64_t *words = file < 0 ? MAP_FAILED
                              : mmap(NULL, (size_t)lseek(file, 0, SEEK_END), PROT_READ,
                                     MAP_PRIVATE | MAP_POPULATE, file, 0);
    if (words == MAP_FAILED) {
        perror(path);
        exit(1);
    }
    close(file);
    system_file s = {.size = words[0], .entries = words[1], .start = words + 2};
    s.column = s.start + s.size + 1;
    s.value = (double *)(s.column + s.entries);
    s.load = s.value + s.entries;
    return s;
}

#endif
