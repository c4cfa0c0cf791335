#include "base/task_tree.h"

#include "base/memory.h"
#include "base/status.h"

#include <omp.h>

bool task_tree_new(int32_t count, const int32_t *parent, const int64_t *load, int64_t grain,
                   task_tree *tree) {
    *tree = (task_tree){.tasks = NEW(tree_task, count)};
    int32_t *task_of = NEW(int32_t, count);
    if (!tree->tasks || !task_of) {
        free(task_of);
        return false;
    }
    for (int32_t node = 0, first = 0; node < count; node++) {
        if (parent[node] != NO_PARENT && load[parent[node]] <= grain)
            continue;
        task_of[node] = tree->count;
        tree->tasks[tree->count++] = (tree_task){.first = first, .last = node};
        first = node + 1;
    }
    for (tree_task *task = tree->tasks; task < tree->tasks + tree->count; task++) {
        task->parent = parent[task->last] == NO_PARENT ? NO_PARENT : task_of[parent[task->last]];
        if (task->parent != NO_PARENT)
            tree->tasks[task->parent].descendants += 1 + task->descendants;
    }
    free(task_of);
    return true;
}

typedef struct {
    const tree_task *tasks;
    tree_walk walk;
    loop_failure failure;
    int32_t *finished; /* on the way up: how many of each task's descendants are */
} walker;

static void node_visit(walker *w, int32_t node) {
    ife_error why;
    const ife_status status = w->walk.visit(w->walk.user, node, omp_get_thread_num(), &why);
    loop_record(&w->failure, node, status, &why);
}

/* Whoever finishes a task's last child goes on with that task, so no thread ever waits for one. */
static void chain_ascend(walker *w, const tree_task *task) {
    for (;;) {
        for (int32_t node = task->first; node <= task->last; node++)
            if (!loop_failed_before(&w->failure, node))
                node_visit(w, node);
        if (task->parent == NO_PARENT)
            return;
        const int32_t done =
            __atomic_add_fetch(&w->finished[task->parent], 1 + task->descendants, __ATOMIC_ACQ_REL);
        task = &w->tasks[task->parent];
        if (done < task->descendants)
            return;
    }
}

ife_status task_tree_ascend(const task_tree *tree, tree_walk walk, ife_error *error) {
    int32_t *finished = NEW(int32_t, tree->count);
    if (!finished)
        return FAIL_MEMORY(error);
    walker w = {tree->tasks, walk, LOOP_FAILURE_NONE, finished};
    /* Leaves are taken from left to right, so that few results wait for their parents at a time. */
#pragma omp parallel for schedule(dynamic) num_threads(walk.threads) if (tree->count > 1)
    for (int32_t k = 0; k < tree->count; k++)
        if (tree->tasks[k].descendants == 0)
            chain_ascend(&w, &tree->tasks[k]);
    free(finished);
    return loop_status(&w.failure, error);
}

/* The subtrees that fill tasks [first, end). */
static void forest_descend(walker *w, int32_t first, int32_t end) {
    for (int32_t k = end - 1; k >= first; k -= 1 + w->tasks[k].descendants) {
#pragma omp task
        {
            const tree_task *task = &w->tasks[k];
            for (int32_t node = task->last; node >= task->first; node--)
                node_visit(w, node);
            forest_descend(w, k - task->descendants, k);
        }
    }
}

ife_status task_tree_descend(const task_tree *tree, tree_walk walk, ife_error *error) {
    walker w = {tree->tasks, walk, LOOP_FAILURE_NONE, NULL};
#pragma omp parallel num_threads(walk.threads) if (tree->count > 1)
#pragma omp single
    forest_descend(&w, 0, tree->count);
    return loop_status(&w.failure, error);
}

/* Clang 14 crashes on a task that calls through a pointer which it has captured. */
typedef struct {
    void (*run)(void *user, int32_t index);
    void *user;
} shared_work;

static void share_run(shared_work work, int32_t index) {
    work.run(work.user, index);
}

void task_tree_share(int32_t count, void (*run)(void *user, int32_t index), void *user) {
    if (count == 1) {
        run(user, 0);
        return;
    }
    const shared_work work = {run, user};
#pragma omp taskgroup
    for (int32_t index = 0; index < count; index++) {
#pragma omp task
        share_run(work, index);
    }
}
