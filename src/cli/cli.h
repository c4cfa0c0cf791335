/* What the commands share. They use only the public API. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include <ife/ife.h>

#include <stdio.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const ife_status try_status = (call);                                                      \
        if (try_status != IFE_OK)                                                                  \
            return try_status;                                                                     \
    } while (0)

void complain(ife_error *error, ife_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
#define FAIL(error, status, ...) (complain((error), (status), __VA_ARGS__), (status))
#define REFUSE(error, ...) FAIL((error), IFE_BAD_INPUT, __VA_ARGS__)

typedef enum {
    OPTION_CELLS,
    OPTION_ELEMENT,
    OPTION_SCHEME,
    OPTION_PENALTY,
    OPTION_SOLVER,
    OPTION_TOLERANCE,
    OPTION_THREADS,
    OPTION_SET,
    OPTION_ACCURACY,
    OPTION_VARY,
    OPTION_PROBE,
    OPTION_OUTPUT,
    OPTION_VIEW,
    OPTION_DRAW_CELLS,
    OPTION_PLUGIN,
    OPTION_JSON,
    OPTION_QUIET,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT
} option_id;

#define BIT(option) (1U << (option))
#define COMMON_OPTIONS                                                                             \
    (BIT(OPTION_PLUGIN) | BIT(OPTION_JSON) | BIT(OPTION_QUIET) | BIT(OPTION_HELP) |                \
     BIT(OPTION_VERSION))
/* From --cells to --set. */
#define PROBLEM_OPTIONS (COMMON_OPTIONS | (BIT(OPTION_SET + 1) - 1))
/* Of the commands that report one solution. */
#define SOLUTION_OPTIONS                                                                           \
    (PROBLEM_OPTIONS | BIT(OPTION_ACCURACY) | BIT(OPTION_PROBE) | BIT(OPTION_OUTPUT) |             \
     BIT(OPTION_VIEW) | BIT(OPTION_DRAW_CELLS))

typedef struct {
    const char *name;
    const char *value; /* as the help shows it; NULL for a switch */
    bool repeats;
    const char *section; /* of the problem, where it stands for the key of its name */
    const char *summary;
} option;

extern const option options[OPTION_COUNT];

/* Pieces of argv. */
typedef struct {
    char **items;
    int count;
} word_list;

typedef struct command command;

typedef struct {
    const command *command; /* NULL when none was named */
    word_list operands;
    word_list values[OPTION_COUNT];
    const char *varied; /* the name in --vary, whose values are in values[OPTION_VARY] */
    ife_probes probes;
    const char **probe_regions;
    ife_view view;
    void *storage[2];
} arguments;

struct command {
    const char *name, *operands, *summary;
    const char *details;     /* ends its help */
    unsigned options, lists; /* those it takes, and those that take comma lists */
    /* Exactly one is set; the first is given the file that is its one operand, as loaded. */
    ife_status (*run_problem)(const arguments *a, ife_problem *problem, ife_error *error);
    ife_status (*run_context)(const arguments *a, ife_context *context, ife_error *error);
};

enum { COMMAND_COUNT = 6 };
extern const command *const commands[COMMAND_COUNT];
extern const command solve_command, study_command, check_command, homogenize_command,
    conductance_command, plugins_command;

static inline bool given(const arguments *a, option_id id) {
    return a->values[id].count > 0;
}

#endif
