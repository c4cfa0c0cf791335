/* Hands the items of a loop to a team. Each thread starts on its own share, whose pages it placed,
 * and then helps with the others', so that a slow core does not hold up the rest. */
#ifndef SOLVER_QUEUE_H
#define SOLVER_QUEUE_H

#include <stdbool.h>
#include <stdint.h>

enum { QUEUE_SHARES = 256 };

/* Starts zeroed, but for the count. */
typedef struct {
    int64_t count;
    int32_t taken[QUEUE_SHARES];
} work_queue;

typedef struct {
    int64_t item;
    int shares_done;
} queue_cursor;

/* Moves a thread's cursor, which starts zeroed, to its next item. False when none is left. */
bool queue_take(work_queue *queue, queue_cursor *cursor);

/* How many strips to cut a grid into, at most `most`: a few for each thread. */
int64_t queue_strips(int64_t most);

/* Where a strip starts, when the queue's strips divide `length` things evenly. */
static inline int64_t strip_start(const work_queue *strips, int64_t strip, int64_t length) {
    return length * strip / strips->count;
}

#endif
