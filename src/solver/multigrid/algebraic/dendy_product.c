/* Dendy's interpolation P, and the product P' A P. */
#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/multigrid/algebraic/dendy.h"

#include <math.h>
#include <omp.h>

/* ---- The weights
 *
 * A node between two coarse ones takes the error to be constant across their line. Its equation
 * then has three terms: the sum of its links to each side, and its leak. */

/* That fails where the nodes beside a coarse one belong to another stiff body, and would lock the
 * two together. So a side is credited with at most this many times what truly leads to its coarse
 * node. */
static const double MOST_CREDIT = 8;

SIMD_INLINE double smaller(double a, double b) {
    return a < b ? a : b;
}

/* From the direct link; and for each node beside the coarse one, the links to it and onward. */
SIMD_INLINE double side_sum(double direct, double to_one, double one_onward, double to_other,
                            double other_onward) {
    const double leading = fabs(direct) + smaller(fabs(to_one), fabs(one_onward)) +
                           smaller(fabs(to_other), fabs(other_onward));
    return smaller(direct + to_one + to_other, MOST_CREDIT * leading);
}

SIMD_INLINE double leak_share(const dendy_star *s, int64_t k) {
    return s->leak[k] / dendy_diagonal(s, k);
}

/* A leak that the coarse nodes have too, as along a fixed side or under a mass term, lowers the
 * error at all three alike. So only what exceeds their share of the diagonal counts. */
SIMD_INLINE void weights_set(double before, double after, double diagonal, double leak,
                             double coarse_share, float *from_before, float *from_after) {
    before = larger(before, 0);
    after = larger(after, 0);
    const double excess = larger(leak - larger(coarse_share, 0) * diagonal, 0);
    const double scale = 1 / (before + after + excess + 1e-100);
    const double first = weight_round(before * scale);
    *from_before = (float)first;
    *from_after = (float)(weight_round((before + after) * scale) - first);
}

SIMD_CLONES static void line_weights(const dendy_grid *g, int64_t coarse_j) {
    const int64_t j = 2 * coarse_j, count = g->coarse_width;
    const dendy_star coarse = dendy_star_of(g, j, 0), above = dendy_star_of(g, j + 2, 0);
    const dendy_star x = dendy_star_of(g, j, 1), y = dendy_star_of(g, j + 1, 0);
    float *west = dendy_weights(g, coarse_j, FROM_WEST);
    float *east = dendy_weights(g, coarse_j, FROM_EAST);
    float *south = dendy_weights(g, coarse_j, FROM_SOUTH);
    float *north = dendy_weights(g, coarse_j, FROM_NORTH);
#pragma omp simd
    for (int64_t k = 0; k < count; k++) {
        const double before =
            side_sum(x.west[k], x.south_west[k], coarse.south[k], x.north_west[k], coarse.north[k]);
        const double after = side_sum(x.east[k], x.south_east[k], coarse.south[k + 1],
                                      x.north_east[k], coarse.north[k + 1]);
        const double share = larger(leak_share(&coarse, k), leak_share(&coarse, k + 1));
        weights_set(before, after, dendy_diagonal(&x, k), x.leak[k], share, west + k, east + k);
    }
#pragma omp simd
    for (int64_t k = 0; k < count; k++) {
        const double before =
            side_sum(y.south[k], y.south_west[k], coarse.west[k], y.south_east[k], coarse.east[k]);
        const double after =
            side_sum(y.north[k], y.north_west[k], above.west[k], y.north_east[k], above.east[k]);
        const double share = larger(leak_share(&coarse, k), leak_share(&above, k));
        weights_set(before, after, dendy_diagonal(&y, k), y.leak[k], share, south + k, north + k);
    }
}

/* ---- The product
 *
 * Every fine link lies in one coarse cell. With p_a the row of P for node a, on that cell's
 * corners, a link of conductance w adds w d d' to the coarse matrix, where d = p_a - p_b. A leak is
 * a link to the ground, whose row is zero. Four cells are worked on at a time. */

/* A row of P on the corners 0 to 3, and its sum. */
typedef struct {
    lanes corner[4], sum;
} cell_row;

/* The coarse links between each two corners, and the leak at each. */
enum { BOTTOM, TOP, LEFT, RIGHT, RISING, FALLING, LEAKS, CELL_TERMS = LEAKS + 4 };

SIMD_INLINE void link_add(const float *conductance, const cell_row *a, const cell_row *b,
                          lanes terms[CELL_TERMS]) {
    const lanes w = LANES_WIDENED(conductance, 0), sum = a->sum - b->sum;
    const lanes d[4] = {a->corner[0] - b->corner[0], a->corner[1] - b->corner[1],
                        a->corner[2] - b->corner[2], a->corner[3] - b->corner[3]};
    const lanes flow[4] = {w * d[0], w * d[1], w * d[2], w * d[3]};
    terms[BOTTOM] -= flow[0] * d[1];
    terms[TOP] -= flow[2] * d[3];
    terms[LEFT] -= flow[0] * d[2];
    terms[RIGHT] -= flow[1] * d[3];
    terms[RISING] -= flow[0] * d[3];
    terms[FALLING] -= flow[1] * d[2];
#pragma GCC unroll 4
    for (int corner = 0; corner < 4; corner++)
        terms[LEAKS + corner] += flow[corner] * sum;
}

/* The rows of the nodes on the cell's outline, as p[y][x]. */
SIMD_INLINE void outline_rows(const dendy_grid *g, int64_t k, int64_t coarse_j, cell_row p[3][3]) {
    const lanes one = {1, 1, 1, 1};
    for (int side = 0; side < 2; side++) {
        p[2 * side][0] = (cell_row){.sum = one};
        p[2 * side][0].corner[2 * side] = one;
        p[2 * side][2] = (cell_row){.sum = one};
        p[2 * side][2].corner[2 * side + 1] = one;
        const lanes west = LANES_WIDENED(dendy_weights(g, coarse_j + side, FROM_WEST), k);
        const lanes east = LANES_WIDENED(dendy_weights(g, coarse_j + side, FROM_EAST), k);
        p[2 * side][1] = (cell_row){.sum = west + east};
        p[2 * side][1].corner[2 * side] = west;
        p[2 * side][1].corner[2 * side + 1] = east;
        const lanes south = LANES_WIDENED(dendy_weights(g, coarse_j, FROM_SOUTH), k + side);
        const lanes north = LANES_WIDENED(dendy_weights(g, coarse_j, FROM_NORTH), k + side);
        p[1][2 * side] = (cell_row){.sum = south + north};
        p[1][2 * side].corner[side] = south;
        p[1][2 * side].corner[side + 2] = north;
    }
}

/* The middle node solves its own equation. Its sum is found from what the others lack of 1, so that
 * it is exactly 1 where theirs are and nothing leaks. */
SIMD_INLINE void middle_row(const dendy_star *s, int64_t k, cell_row p[3][3]) {
    const float *const links[3][3] = {{s->south_west, s->south, s->south_east},
                                      {s->west, NULL, s->east},
                                      {s->north_west, s->north, s->north_east}};
    cell_row inflow = {0};
    lanes lost = LANES_WIDENED(s->leak, k), diagonal = lost + 1e-100;
#pragma GCC unroll 9
    for (int point = 0; point < 9; point++) {
        if (point == 4)
            continue;
        const cell_row *other = &p[point / 3][point % 3];
        const lanes w = LANES_WIDENED(links[point / 3][point % 3], k);
        diagonal += w;
        lost += w * (1 - other->sum);
        for (int corner = 0; corner < 4; corner++)
            inflow.corner[corner] += w * other->corner[corner];
    }
    const lanes inverse = 1 / diagonal;
    for (int corner = 0; corner < 4; corner++)
        p[1][1].corner[corner] = inflow.corner[corner] * inverse;
    p[1][1].sum = 1 - lost * inverse;
}

/* terms[t * pitch + k] is term t of coarse cell (k, coarse_j). */
SIMD_CLONES static void line_terms(const dendy_grid *g, int64_t coarse_j, double *terms) {
    const dendy_star middle = dendy_star_of(g, 2 * coarse_j + 1, 1);
    const cell_row ground = {0};
    for (int64_t k = 0; k < g->coarse_width; k += LANE_COUNT) {
        cell_row p[3][3];
        outline_rows(g, k, coarse_j, p);
        middle_row(&middle, k, p);
        lanes sum[CELL_TERMS] = {0};
        for (int node = 0; node < 4; node++) {
            const int x = node % 2, y = node / 2;
            const float *c = dendy_row(g, 2 * coarse_j + y, x, 0) + k;
            link_add(c + PLANE_EAST * g->pitch, &p[y][x], &p[y][x + 1], sum);
            link_add(c + PLANE_NORTH * g->pitch, &p[y][x], &p[y + 1][x], sum);
            link_add(c + PLANE_RISING * g->pitch, &p[y][x], &p[y + 1][x + 1], sum);
            link_add(c + PLANE_FALLING * g->pitch, &p[y + 1][x], &p[y][x + 1], sum);
            link_add(c + PLANE_LEAK * g->pitch, &p[y][x], &ground, sum);
        }
        for (int term = 0; term < CELL_TERMS; term++)
            *(lanes *)&terms[term * g->pitch + k] = sum[term];
    }
}

/* A coarse node gathers from its own cell, and from those below it and on its left. */
SIMD_CLONES static void line_gather(const dendy_grid *coarse, int64_t j, const double *below,
                                    const double *own, int64_t pitch) {
    for (int64_t parity = 0; parity < 2; parity++) {
        float *to = dendy_row(coarse, j, parity, 0);
        const int64_t count = (coarse->width + 1 - parity) / 2, stride = coarse->pitch;
#pragma omp simd
        for (int64_t k = 0; k < count; k++) {
            const int64_t i = 2 * k + parity;
            const double east = own[BOTTOM * pitch + i] + below[TOP * pitch + i];
            const double north = own[LEFT * pitch + i] + own[RIGHT * pitch + i - 1];
            const double leak = own[LEAKS * pitch + i] + own[(LEAKS + 1) * pitch + i - 1] +
                                below[(LEAKS + 2) * pitch + i] + below[(LEAKS + 3) * pitch + i - 1];
            to[PLANE_EAST * stride + k] = (float)east;
            to[PLANE_NORTH * stride + k] = (float)north;
            to[PLANE_RISING * stride + k] = (float)own[RISING * pitch + i];
            to[PLANE_FALLING * stride + k] = (float)own[FALLING * pitch + i];
            to[PLANE_LEAK * stride + k] = (float)leak;
        }
    }
}

/* `room` holds the terms of two lines of cells. */
static void strip_coarsen(const dendy_grid *fine, queue_cursor strip, double *room,
                          const dendy_grid *coarse) {
    double *terms[2] = {room + DENDY_MARGIN, room + DENDY_MARGIN + CELL_TERMS * fine->pitch};
    for (int64_t j = strip.first - 1; j < strip.last; j++) {
        line_terms(fine, j, terms[j & 1]);
        if (j >= strip.first)
            line_gather(coarse, j, terms[(j - 1) & 1], terms[j & 1], fine->pitch);
    }
}

ife_status dendy_coarsen(dendy_grid *fine, dendy_grid *coarse, ife_error *error) {
    TRY(dendy_new(fine->coarse_width, fine->coarse_lines, coarse, error));
    fine->weights = NEW(float, (fine->coarse_lines + 1) * WEIGHTS * fine->pitch);
    const int threads = omp_get_max_threads();
    const int64_t each = 2 * CELL_TERMS * fine->pitch;
    double *room = NEW(double, threads *each);
    if (!fine->weights || !room) {
        free(room);
        return FAIL_MEMORY(error);
    }
    work_queue weighing = queue_over(coarse->lines, CELL_TERMS * coarse->width), adding = weighing;
#pragma omp parallel num_threads(threads) if (weighing.count > 1)
    {
        for (queue_cursor at = {0}; queue_take(&weighing, &at);)
            for (int64_t j = at.first; j < at.last; j++)
                line_weights(fine, j);
#pragma omp barrier
        for (queue_cursor at = {0}; queue_take(&adding, &at);)
            strip_coarsen(fine, at, room + each * omp_get_thread_num(), coarse);
    }
    free(room);
    return IFE_OK;
}
