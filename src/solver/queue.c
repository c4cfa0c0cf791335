#include "solver/queue.h"

#include <omp.h>

bool queue_take(work_queue *queue, queue_cursor *cursor) {
    const int threads = omp_get_num_threads();
    const int shares = threads < QUEUE_SHARES ? threads : QUEUE_SHARES;
    for (; cursor->shares_done < shares; cursor->shares_done++) {
        const int share = (omp_get_thread_num() + cursor->shares_done) % shares;
        cursor->item = queue->count * share / shares +
                       __atomic_fetch_add(&queue->taken[share], 1, __ATOMIC_RELAXED);
        if (cursor->item < queue->count * (share + 1) / shares)
            return true;
    }
    return false;
}

int64_t queue_strips(int64_t most) {
    const int64_t threads = omp_get_max_threads(), wanted = threads > 1 ? 16 * threads : 1;
    return most < wanted ? most : wanted;
}
