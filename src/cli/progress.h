/* What a long run says on standard error: progress, on a terminal only, and warnings. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

#include "cli.h"

typedef struct {
    bool shown;
    char prefix[64];
    double start;
} progress_line;

/* Shows the problem's phases after `prefix`, until progress_end. */
void progress_start(progress_line *line, const arguments *a, ife_problem *problem,
                    const char *prefix);
void progress_end(const progress_line *line, ife_problem *problem);

void warning_print(const arguments *a, const char *prefix, const char *warning);

#endif
