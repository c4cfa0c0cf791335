/* A problem as it was stated: sections of keys, whose values only model_build checks. */
#ifndef PROBLEM_PROBLEM_H
#define PROBLEM_PROBLEM_H

#include "base/memory.h"
#include "formula/names.h"
#include "problem/model.h"

typedef enum {
    SECTION_PARAMETERS,
    SECTION_DOMAIN,
    SECTION_BACKGROUND,
    SECTION_METHOD,
    SECTION_BOUNDARY,
    SECTION_SIDE,                               /* plus a side_id */
    SECTION_REGION = SECTION_SIDE + SIDE_COUNT, /* from here on, any number, each with a name */
    SECTION_HOLE,
    SECTION_SHEET,
    SECTION_KIND_COUNT
} section_kind;

/* A key that was removed has neither text nor callback. */
typedef struct {
    const char *title; /* of its section */
    const char *key;   /* in lower case, unless it is a parameter */
    char *text;        /* keeps the line breaks of a value that is continued */
    ife_field_fn callback;
    void *user;
    int32_t line, column; /* of the text in the file; 0 when it was set in code */
} entry;

typedef struct {
    const char *title; /* "domain", "boundary left", "region Core" */
    const char *name;  /* its own, or else the title */
    section_kind kind;
    int32_t line;
    entry *entries;
    int64_t count, capacity;
    name_table keys; /* to each key's first entry */
} section;

typedef struct stated_probe {
    double at[2];
    const char *region; /* may be NULL */
} stated_probe;

struct ife_problem {
    const ife_context *context;
    const char *path; /* NULL unless it was read from a file */
    /* One of each section_kind before SECTION_REGION, stated or not, and then the others. */
    section *sections;
    int64_t section_count, section_capacity;
    name_table titles; /* of the sections that have names, to their indices */
    arena names;
    struct map_section *maps;
    int64_t map_count, map_capacity;
    int64_t probe_count;
    struct stated_probe *probes;
    int32_t threads;
    ife_progress_fn progress;
    void *progress_user;
};

/* The start of a message. */
typedef struct {
    char text[640];
} place;

/* "circle.ini:14: source", or "[background] source" when it was set in code. */
place entry_place(const ife_problem *problem, const entry *e);
/* "circle.ini:17: region core", or "[region core]" when no file has it. */
place section_place(const ife_problem *problem, const section *s);

/* NULL when the key is absent. */
const entry *section_find(const section *s, const char *key);
bool entry_is_set(const entry *e);

/* For a file's reader, which sets `path` first. A section or key that it states twice is refused.
 * With a line of 0, they find or replace instead. */
ife_status problem_open_section(ife_problem *problem, span heading, int32_t line, int64_t *index,
                                ife_error *error);
ife_status problem_put(ife_problem *problem, int64_t index, span key, span value, int32_t line,
                       int32_t column, ife_error *error);

/* Terminated and zero-padded in the arena; NULL when out of memory. */
char *arena_text(arena *pool, span text);

#endif
