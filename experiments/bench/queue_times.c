/* Times every item of multigrid's parallel loops on one thread, and schedules each loop's items on
 * CORES. Prints the solve's seconds, and those that it would then take, as JSON.
 * usage: queue-times FILE ELEMENT CELLS
 *
 * The linker sends the work queue through here, and the loops are cut as for CORES threads. What is
 * in no queue counts as serial, and so does a queue inside another's item. */
#include "solver/queue.h"
#include "solver/solver.h"

#include <ife/ife.h>

#include <omp.h>
#include <stdio.h>

enum { CORES = 8, REPEATS = 5 };

static struct {
    const work_queue *queue; /* the outermost one that is being worked on */
    double item_start;
    double busy[CORES];
    double saved; /* by all the queues so far */
} schedule;

/* An item goes to the core that is free first. */
static void item_place(double seconds) {
    int first = 0;
    for (int core = 1; core < CORES; core++)
        first = schedule.busy[core] < schedule.busy[first] ? core : first;
    schedule.busy[first] += seconds;
}

static void queue_close(void) {
    double longest = 0;
    for (int core = 0; core < CORES; core++) {
        longest = schedule.busy[core] > longest ? schedule.busy[core] : longest;
        schedule.saved += schedule.busy[core];
        schedule.busy[core] = 0;
    }
    schedule.saved -= longest;
    schedule.queue = NULL;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names
__typeof__(queue_take) __real_queue_take, __wrap_queue_take;
__typeof__(queue_strips) __wrap_queue_strips;
__typeof__(solver_new) __real_solver_new, __wrap_solver_new;
__typeof__(solver_solve) __real_solver_solve, __wrap_solver_solve;

bool __wrap_queue_take(work_queue *queue, queue_cursor *cursor) {
    const bool more = __real_queue_take(queue, cursor);
    if (schedule.queue && schedule.queue != queue)
        return more;
    if (schedule.queue)
        item_place(omp_get_wtime() - schedule.item_start);
    schedule.queue = queue;
    if (!more)
        queue_close();
    schedule.item_start = omp_get_wtime();
    return more;
}

int64_t __wrap_queue_strips(int64_t most) {
    return most < STRIPS_A_THREAD * CORES ? most : STRIPS_A_THREAD * CORES;
}

static void stretch_print(const char *name, double start, double saved_before) {
    const double seconds = omp_get_wtime() - start;
    printf("{\"stretch\": \"%s\", \"seconds\": %g, \"projected\": %g}\n", name, seconds,
           seconds - (schedule.saved - saved_before));
}

ife_status __wrap_solver_new(const grid_operator *a, const solver_options *options,
                             warning_list *warnings, linear_solver **solver, ife_error *error) {
    const double start = omp_get_wtime(), saved = schedule.saved;
    const ife_status status = __real_solver_new(a, options, warnings, solver, error);
    stretch_print("set-up", start, saved);
    return status;
}

ife_status __wrap_solver_solve(linear_solver *solver, const double *load, double *u, double **tail,
                               solver_outcome *outcome, ife_error *error) {
    const double start = omp_get_wtime(), saved = schedule.saved;
    const ife_status status = __real_solver_solve(solver, load, u, tail, outcome, error);
    stretch_print("iterations", start, saved);
    return status;
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

int main(int argc, char **argv) {
    ife_context *context = NULL;
    ife_problem *problem = NULL;
    ife_error error = {.message = "usage: queue-times FILE ELEMENT CELLS"};
    bool done = argc == 4 && ife_context_new(&context, &error) == IFE_OK &&
                ife_problem_load(context, argv[1], &problem, &error) == IFE_OK &&
                ife_problem_set(problem, "method", "element", argv[2], &error) == IFE_OK &&
                ife_problem_set(problem, "domain", "cells", argv[3], &error) == IFE_OK &&
                ife_problem_set(problem, "method", "solver", "multigrid", &error) == IFE_OK;
    for (int k = 0; done && k < REPEATS; k++) {
        ife_solution *solution = NULL;
        ife_problem_set_threads(problem, 1);
        done = ife_solve(problem, &solution, &error) == IFE_OK;
        ife_solution_free(solution);
    }
    if (!done)
        fprintf(stderr, "queue-times: %s\n", error.message);
    ife_problem_free(problem);
    ife_context_free(context);
    return done ? 0 : 1;
}
