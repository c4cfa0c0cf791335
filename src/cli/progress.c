#include "progress.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static void show(void *user, const char *phase) {
    const progress_line *line = user;
    char text[256];
    snprintf(text, sizeof text, "%s%.1f s: %s", line->prefix, now() - line->start, phase);
    /* A line that wrapped could not be erased. */
    struct winsize size = {0};
    const bool known = ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    fprintf(stderr, "\r%.*s\033[K", known ? size.ws_col - 1 : 79, text);
}

void progress_start(progress_line *line, const arguments *a, ife_problem *problem,
                    const char *prefix) {
    const char *terminal = getenv("TERM");
    line->shown = !given(a, OPTION_QUIET) && isatty(STDERR_FILENO) &&
                  !(terminal && strcmp(terminal, "dumb") == 0);
    line->start = now();
    snprintf(line->prefix, sizeof line->prefix, "%s", prefix);
    if (line->shown)
        ife_problem_set_progress(problem, show, line);
}

void progress_end(const progress_line *line, ife_problem *problem) {
    ife_problem_set_progress(problem, NULL, NULL);
    if (line->shown)
        fputs("\r\033[K", stderr);
}

void warning_print(const arguments *a, const char *prefix, const char *warning) {
    if (!given(a, OPTION_QUIET))
        fprintf(stderr, "ife: warning: %s%s\n", prefix, warning);
}
