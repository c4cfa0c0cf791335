/* Times every task of a solve on one thread, and prints its work and its critical path as JSON.
 * usage: critical-path FILE ELEMENT CELLS SOLVER
 *
 * The linker sends the library's parallel loops and trees of tasks through here. Whatever is in
 * neither, plain OpenMP loops included, counts as serial. */
#include "base/memory.h"
#include "base/parallel.h"
#include "base/task_tree.h"

#include <ife/ife.h>

#include <math.h>
#include <omp.h>
#include <stdio.h>
#include <string.h>

/* A loop is handed out in about so many chunks on 8 threads. */
enum { LOOP_CHUNKS = 256 };

/* Seconds so far that were off the critical path. */
static double slack;

typedef struct {
    double clock, slack;
} instant;

static instant now(void) {
    return (instant){omp_get_wtime(), slack};
}

static double path_since(instant start) {
    const instant end = now();
    return (end.clock - start.clock) - (end.slack - start.slack);
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
ife_status __real_parallel_run(parallel_loop loop, ife_error *error);
ife_status __wrap_parallel_run(parallel_loop loop, ife_error *error);
ife_status __real_task_tree_ascend(const task_tree *tree, tree_walk walk, ife_error *error);
ife_status __wrap_task_tree_ascend(const task_tree *tree, tree_walk walk, ife_error *error);
ife_status __real_task_tree_descend(const task_tree *tree, tree_walk walk, ife_error *error);
ife_status __wrap_task_tree_descend(const task_tree *tree, tree_walk walk, ife_error *error);
void __wrap_task_tree_share(int32_t count, void (*run)(void *user, int32_t index), void *user);

typedef struct {
    parallel_loop loop;
    double paths[LOOP_CHUNKS];
} timed_loop;

static ife_status body_time(void *user, void *scratch, int64_t index, ife_error *error) {
    timed_loop *t = user;
    const instant start = now();
    const ife_status status = t->loop.body(t->loop.user, scratch, index, error);
    t->paths[index * LOOP_CHUNKS / t->loop.count] += path_since(start);
    return status;
}

static void finish_pass(void *user, void *scratch) {
    const timed_loop *t = user;
    if (t->loop.finish)
        t->loop.finish(t->loop.user, scratch);
}

ife_status __wrap_parallel_run(parallel_loop loop, ife_error *error) {
    timed_loop t = {.loop = loop};
    loop.user = &t;
    loop.body = body_time;
    loop.finish = finish_pass;
    const ife_status status = __real_parallel_run(loop, error);
    double longest = 0;
    for (int k = 0; k < LOOP_CHUNKS; k++) {
        slack += t.paths[k];
        longest = fmax(longest, t.paths[k]);
    }
    slack -= longest;
    return status;
}

void __wrap_task_tree_share(int32_t count, void (*run)(void *user, int32_t index), void *user) {
    double sum = 0, longest = 0;
    for (int32_t index = 0; index < count; index++) {
        const instant start = now();
        run(user, index);
        const double path = path_since(start);
        sum += path;
        longest = fmax(longest, path);
    }
    slack += sum - longest;
}

typedef struct {
    tree_walk walk;
    double *paths; /* of each node */
} timed_walk;

static ife_status visit_time(void *user, int32_t node, int32_t thread, ife_error *error) {
    const timed_walk *t = user;
    const instant start = now();
    const ife_status status = t->walk.visit(t->walk.user, node, thread, error);
    t->paths[node] = path_since(start);
    return status;
}

/* In either direction, the critical path is the longest between a leaf and its root. */
static ife_status walk_time(ife_status (*real)(const task_tree *, tree_walk, ife_error *),
                            const task_tree *tree, tree_walk walk, ife_error *error) {
    const int32_t nodes = tree->count > 0 ? tree->tasks[tree->count - 1].last + 1 : 0;
    timed_walk t = {walk, NEW(double, nodes + tree->count)};
    if (!t.paths)
        abort();
    const ife_status status = real(tree, (tree_walk){1, &t, visit_time}, error);
    double *reach = t.paths + nodes, longest = 0;
    for (int32_t k = 0; k < tree->count; k++) {
        const tree_task *task = &tree->tasks[k];
        for (int32_t node = task->first; node <= task->last; node++) {
            reach[k] += t.paths[node];
            slack += t.paths[node];
        }
        longest = fmax(longest, reach[k]);
        if (task->parent != NO_PARENT)
            reach[task->parent] = fmax(reach[task->parent], reach[k]);
    }
    slack -= longest;
    free(t.paths);
    return status;
}

ife_status __wrap_task_tree_ascend(const task_tree *tree, tree_walk walk, ife_error *error) {
    return walk_time(__real_task_tree_ascend, tree, walk, error);
}

ife_status __wrap_task_tree_descend(const task_tree *tree, tree_walk walk, ife_error *error) {
    return walk_time(__real_task_tree_descend, tree, walk, error);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

static void stretch_print(const char *name, instant start) {
    printf("{\"stretch\": \"%s\", \"work\": %g, \"path\": %g}\n", name,
           omp_get_wtime() - start.clock, path_since(start));
}

static void phase_note(void *solve_start, const char *phase) {
    if (strcmp(phase, "solving") == 0)
        *(instant *)solve_start = now();
    else if (strcmp(phase, "measuring") == 0)
        stretch_print("solve", *(instant *)solve_start);
}

int main(int argc, char **argv) {
    ife_context *context = NULL;
    ife_problem *problem = NULL;
    ife_solution *solution = NULL;
    ife_error error = {.message = "usage: critical-path FILE ELEMENT CELLS SOLVER"};
    bool done = argc == 5 && ife_context_new(&context, &error) == IFE_OK &&
                ife_problem_load(context, argv[1], &problem, &error) == IFE_OK &&
                ife_problem_set(problem, "method", "element", argv[2], &error) == IFE_OK &&
                ife_problem_set(problem, "domain", "cells", argv[3], &error) == IFE_OK &&
                ife_problem_set(problem, "method", "solver", argv[4], &error) == IFE_OK;
    instant solve_start = now();
    if (done) {
        ife_problem_set_threads(problem, 1);
        ife_problem_set_progress(problem, phase_note, &solve_start);
        const instant start = now();
        done = ife_solve(problem, &solution, &error) == IFE_OK;
        stretch_print("total", start);
    }
    if (!done)
        fprintf(stderr, "critical-path: %s\n", error.message);
    ife_solution_free(solution);
    ife_problem_free(problem);
    ife_context_free(context);
    return done ? 0 : 1;
}
