/* A curve that keeps what the library gave it, for the tests to look at. */
#ifndef PROBE_H
#define PROBE_H

#include <ife/curve.h>

enum { PROBE_PAIR, PROBE_LIST, PROBE_SHAPE, PROBE_FILE, PROBE_MOOD };
enum { MOOD_CONTENT, MOOD_REFUSE, MOOD_WARN, MOOD_SILENT_FAILURE, MOOD_GREEDY };

typedef struct {
    const ife_host *host;
    const ife_argument *arguments;
} probe;

#endif
