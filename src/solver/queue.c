#include "solver/queue.h"

#include <omp.h>

bool queue_take(work_queue *queue, queue_cursor *cursor) {
    const int threads = omp_get_num_threads();
    const int shares = threads < QUEUE_SHARES ? threads : QUEUE_SHARES;
    for (; cursor->shares_done < shares; cursor->shares_done++) {
        const int share = (omp_get_thread_num() + cursor->shares_done) % shares;
        const int64_t share_first = queue->count * share / shares;
        const int64_t share_last = queue->count * (share + 1) / shares;
        const int32_t taken = __atomic_fetch_add(&queue->taken[share], 1, __ATOMIC_RELAXED);
        cursor->item = share_first + taken;
        if (cursor->item < share_last) {
            cursor->first = strip_start(queue, cursor->item, queue->length);
            cursor->last = strip_start(queue, cursor->item + 1, queue->length);
            return true;
        }
    }
    return false;
}

int64_t queue_strips(int64_t most) {
    const int64_t threads = omp_get_max_threads();
    const int64_t wanted = threads > 1 ? STRIPS_A_THREAD * threads : 1;
    return most < wanted ? most : wanted;
}
