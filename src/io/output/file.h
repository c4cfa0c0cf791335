/* An output file that appears whole or not at all. */
#ifndef IO_OUTPUT_FILE_H
#define IO_OUTPUT_FILE_H

#include <ife/types.h>

#include <limits.h>
#include <stdio.h>

typedef enum {
    FILE_UNNAMED, /* nothing is left of it if the process dies */
    FILE_HIDDEN,  /* under `temporary`, where the file system has no unnamed files */
    FILE_DIRECT   /* a device or a pipe, which cannot be replaced */
} file_route;

typedef struct {
    FILE *stream; /* refers to this record, which must not move while it is open */
    int descriptor;
    const char *path; /* as the user gave it */
    file_route route;
    char target[PATH_MAX]; /* with links followed */
    char temporary[PATH_MAX];
} output_file;

/* Whatever these return, file_close must follow. It discards a file that was not committed. */
ife_status file_open(output_file *file, const char *path, ife_error *error);
/* Whether every write so far has succeeded; cheap. */
ife_status file_status(const output_file *file, ife_error *error);
/* Puts the contents on the disk, after which a commit needs no more room. */
ife_status file_sync(output_file *file, ife_error *error);
/* Syncs, and takes the target's place. */
ife_status file_commit(output_file *file, ife_error *error);
void file_close(output_file *file);

/* Whether file_open would succeed; leaves nothing behind. */
ife_status file_probe(const char *path, ife_error *error);

#endif
