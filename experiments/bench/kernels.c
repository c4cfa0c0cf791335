#include "kernels.h"

#include "base/memory.h"
#include "solver/multigrid/sweep.h"
#include "solver/vector.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>

enum { TRIAD, PRODUCT, STEP, DOWN, UP, KERNELS, VECTORS = 5, REPEATS = 60 };

/* Bytes an unknown that each kernel must read and write, counted as STREAM does: with nothing for
 * fetching a line that is then overwritten. The coarse vector is a quarter as long. */
static const struct {
    const char *name;
    int bytes;
} kernels[KERNELS] = {
    [TRIAD] = {"triad", 24},        [PRODUCT] = {"direction and product", 32},
    [STEP] = {"step", 48},          [DOWN] = {"sweep down", 8 + 2},
    [UP] = {"sweep up", 8 + 2 + 8},
};

static void triad(int64_t n, double *out, const double *x, const double *y) {
#pragma omp parallel for simd schedule(static)
    for (int64_t i = 0; i < n; i++)
        out[i] = x[i] + 0.5 * y[i];
}

static void kernel_run(int kernel, const sweep_plan *plan, const sweep_room *room,
                       double *const v[VECTORS]) {
    const grid_operator *a = plan->transfer.fine;
    double *r = v[0], *z = v[1], *p = v[2], *u = v[3], *coarse = v[4];
    if (kernel == TRIAD)
        triad(a->size, z, r, u);
    else if (kernel == PRODUCT)
        operator_turn(a, 0.5, z, p);
    else if (kernel == STEP)
        vector_step(a->size, 1e-12, p, z, u, r);
    else if (kernel == DOWN)
        sweep_down(plan, room, r, coarse);
    else
        sweep_up(plan, room, r, coarse, z);
}

static void kernels_time(const sweep_plan *plan, const sweep_room *room, double *const v[VECTORS]) {
    const int64_t n = plan->transfer.fine->size;
#pragma omp parallel for schedule(static)
    for (int64_t i = 0; i < n; i++)
        v[0][i] = v[3][i] = sin((double)i);
    /* One thread and all of them take turns, so that a drift in the machine's speed meets both. */
    const int threads = omp_get_max_threads();
    for (int turn = 0; turn < 2 * REPEATS; turn++) {
        omp_set_num_threads(turn % 2 ? threads : 1);
        for (int kernel = 0; kernel < KERNELS; kernel++) {
            const double start = omp_get_wtime();
            kernel_run(kernel, plan, room, v);
            const double seconds = omp_get_wtime() - start;
            printf("{\"name\": \"%s\", \"threads\": %d, \"seconds\": %g, \"bytes\": %g}\n",
                   kernels[kernel].name, omp_get_max_threads(), seconds,
                   (double)n * kernels[kernel].bytes);
        }
    }
}

bool kernels_print(const grid_operator *a) {
    sweep_plan plan = {0};
    sweep_room room = {0};
    double *v[VECTORS];
    bool ready = a->nodal && sweep_room_new(a, &room, NULL) == IFE_OK &&
                 sweep_plan_new(a, (const double[]){1, 1}, &plan, NULL) == IFE_OK;
    for (int k = 0; k < VECTORS; k++) {
        v[k] = NEW(double, a->size);
        ready = ready && v[k];
    }
    if (ready)
        kernels_time(&plan, &room, v);
    for (int k = 0; k < VECTORS; k++)
        free(v[k]);
    sweep_plan_free(&plan);
    sweep_room_free(&room);
    return ready;
}
