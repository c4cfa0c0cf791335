/* Hands the items of a loop to a team, however many threads it turns out to have. Each starts on
 * its own share, whose pages it placed, and then helps with the others', so that a slow core does
 * not hold up the rest:
 *
 *     work_queue strips = queue_over(n, cost);
 *     #pragma omp parallel if (strips.count > 1)
 *     for (queue_cursor at = {0}; queue_take(&strips, &at);)
 *         work on things at.first to at.last;
 *
 * The strips depend on the thread count, so no result may depend on them. Sums use chunks.h. */
#ifndef SOLVER_QUEUE_H
#define SOLVER_QUEUE_H

#include <stdbool.h>
#include <stdint.h>

enum { QUEUE_SHARES = 256 };
/* Enough that the last strips to finish leave the other threads idle for little. */
enum { STRIPS_A_THREAD = 16 };

typedef struct {
    int64_t count;               /* of items */
    int64_t length;              /* of the range that the items divide evenly, as its strips */
    int32_t taken[QUEUE_SHARES]; /* starts zeroed */
} work_queue;

typedef struct {
    int64_t item;
    int64_t first, last; /* its strip */
    int shares_done;
} queue_cursor;

/* Moves a thread's cursor, which starts zeroed, to its next item. False when none is left. */
bool queue_take(work_queue *queue, queue_cursor *cursor);

/* How many strips to cut a range into, at most `most`: a few for each thread. */
int64_t queue_strips(int64_t most);

/* Below PARALLEL_WORK simple operations, waking a second thread costs more than it saves. Below
 * STRIP_WORK, so does handing out a strip. */
enum { PARALLEL_WORK = 50000, STRIP_WORK = 5000 };

/* Strips of `length` things, each of which takes about `cost` simple operations. */
static inline work_queue queue_over(int64_t length, int64_t cost) {
    const int64_t work = length * cost;
    const int64_t most = work > PARALLEL_WORK ? work / STRIP_WORK : 1;
    return (work_queue){.count = queue_strips(most < length ? most : length), .length = length};
}

/* Where a strip starts, when the queue's strips divide `length` things evenly. */
static inline int64_t strip_start(const work_queue *strips, int64_t strip, int64_t length) {
    return length * strip / strips->count;
}

#endif
