/* The threads of one call into the library, within what the host and the system allow. */
#ifndef BASE_TEAM_H
#define BASE_TEAM_H

#include <stdint.h>

/* The caller's OpenMP settings, which OpenMP keeps for each thread. */
typedef struct {
    int threads, dynamic;
} team_settings;

/* Starts the threads that this thread's parallel regions will use, until team_leave is given the
 * result. 0 asks for OpenMP's default, within the control group's share of the processors.
 * omp_get_max_threads then tells how many were granted; no region may rely on getting them all. */
team_settings team_enter(int32_t threads);
void team_leave(team_settings callers);

#endif
