/* "Did you mean". */
#ifndef CLI_SPELLING_H
#define CLI_SPELLING_H

typedef struct {
    const char *word; /* as typed */
    const char *best; /* the nearest offered so far, if any is near */
    int distance;
} suggestion;

void suggestion_offer(suggestion *s, const char *candidate);

#endif
