/* A nine-point grid from an operator, and as a network. */
#include "solver/multigrid/algebraic/dendy.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/operator_row.h"
#include "solver/stencil.h"

#include <math.h>

enum { LONGEST_LINK = 2 }; /* in cells, along each axis */

ife_status dendy_new(int64_t width, int64_t lines, dendy_grid *g, ife_error *error) {
    *g = (dendy_grid){.width = width,
                      .lines = lines,
                      .coarse_width = (width + 1) / 2,
                      .coarse_lines = (lines + 1) / 2};
    g->pitch = (g->coarse_width / DENDY_MARGIN + 3) * DENDY_MARGIN;
    g->planes = NEW(float, (lines + 1) * 2 * PLANES * g->pitch);
    return g->planes ? IFE_OK : FAIL_MEMORY(error);
}

void dendy_free(dendy_grid *g) {
    free(g->planes);
    free(g->weights);
    *g = (dendy_grid){0};
}

typedef struct {
    int64_t i, j;
} grid_node;

/* The node of a column in the row of another, found without a division when it is near. */
static inline grid_node column_node(int64_t width, grid_node own, int64_t column) {
    grid_node node = {column - own.j * width, own.j};
    for (; node.i < 0; node.j--)
        node.i += width;
    for (; node.i >= width; node.j++)
        node.i -= width;
    return node;
}

static inline bool nodes_within(grid_node one, grid_node other, int64_t cells) {
    return llabs(one.i - other.i) <= cells && llabs(one.j - other.j) <= cells;
}

static bool row_is_short(const grid_operator *a, int64_t index) {
    const int64_t width = a->nx + 1;
    const grid_node own = {a->row_unknown[index] % width, a->row_unknown[index] / width};
    const operator_row row = row_stored(a, index);
    for (int64_t k = 0; k < row.count; k++)
        if (!nodes_within(own, column_node(width, own, row.column[k]), LONGEST_LINK))
            return false;
    return true;
}

bool dendy_takes(const grid_operator *a) {
    if (!a->nodal || a->size > a->lattice || a->periodic[0] || a->periodic[1])
        return false;
    bool all = true;
    work_queue strips = queue_over(a->row_count, ROW_WORK);
#pragma omp parallel reduction(&& : all) if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t index = at.first; index < at.last && all; index++)
            all = row_is_short(a, index);
    return all;
}

/* Between two different nodes of one cell. */
static inline float *link_at(const dendy_grid *g, grid_node one, grid_node other) {
    const int64_t i = one.i < other.i ? one.i : other.i, j = one.j < other.j ? one.j : other.j;
    if (one.j == other.j)
        return dendy_at(g, i, j, PLANE_EAST);
    if (one.i == other.i)
        return dendy_at(g, i, j, PLANE_NORTH);
    const bool rising = (one.i < other.i) == (one.j < other.j);
    return dendy_at(g, i, j, rising ? PLANE_RISING : PLANE_FALLING);
}

/* Each link is taken from the row of its first node. One to a fixed node is a leak. */
static void node_copy(const grid_operator *a, double scale, int64_t i, int64_t j, dendy_grid *g) {
    const int64_t node = j * g->width + i;
    if (a->state[node] != UNKNOWN_FREE)
        return;
    const operator_row row = row_find(a, node);
    const grid_node own = {i, j};
    double leak = row.sum;
    for (int64_t k = 0; k < row.count; k++) {
        const int64_t column = row_column(a, &row, k);
        if (a->state[column] != UNKNOWN_FREE) {
            leak -= row_value(&row, k);
        } else if (column > node) {
            const grid_node other = column_node(g->width, own, column);
            if (nodes_within(own, other, 1))
                *link_at(g, own, other) = (float)(-scale * row_value(&row, k));
        }
    }
    *dendy_at(g, i, j, PLANE_LEAK) = (float)(scale * leak);
}

/* Nodes [first, last) of line j get factor times from[0], from[step] and so on. */
SIMD_CLONES static void plane_copy(const dendy_grid *g, int64_t first, int64_t last, int64_t j,
                                   dendy_plane plane, double factor, const double *from,
                                   int64_t step) {
    for (int64_t i = first; i < first + 2; i++) {
        float *to = dendy_at(g, i, j, plane);
        const double *source = from + (i - first) * step;
        const int64_t count = (last - i + 1) / 2;
        if (step == 0) {
            for (int64_t k = 0; k < count; k++)
                to[k] = (float)(factor * source[0]);
        } else {
            for (int64_t k = 0; k < count; k++)
                to[k] = (float)(factor * source[2 * k]);
        }
    }
}

/* Part of a run that has no fixed neighbour. */
static void run_copy(const grid_operator *a, double scale, stencil_run run, int64_t j,
                     dendy_grid *g) {
    const int64_t first = run.first, last = run.last, site = j * g->width + first;
    const operator_row row = row_of_stencil(a, run.stencil, site, 0);
    const int64_t step = run.stencil == STENCIL_VARYING ? 1 : 0;
    const double *c = row.value;
    plane_copy(g, first, last, j, PLANE_EAST, -scale, c + EAST * row.stride, step);
    plane_copy(g, first, last, j, PLANE_NORTH, -scale, c + NORTH * row.stride, step);
    plane_copy(g, first, last, j, PLANE_RISING, -scale, c + NORTH_EAST * row.stride, step);
    plane_copy(g, first - 1, last - 1, j, PLANE_FALLING, -scale, c + NORTH_WEST * row.stride, step);
    if (step == 1 && a->varying_sums)
        plane_copy(g, first, last, j, PLANE_LEAK, scale, a->varying_sums + site, 1);
    else if (row.sum != 0)
        plane_copy(g, first, last, j, PLANE_LEAK, scale, &row.sum, 0);
}

static void line_copy(const grid_operator *a, double scale, int64_t j, dendy_grid *g) {
    const bool inner = j > 1 && j < a->ny - 1;
    int64_t i = 0;
    for (int64_t k = a->run_start[j]; inner && k < a->run_start[j + 1]; k++) {
        stencil_run run = a->runs[k];
        run.first = run.first > 1 ? run.first : 2;
        run.last = run.last < a->nx ? run.last : (int32_t)a->nx - 1;
        if (run.first >= run.last)
            continue;
        for (; i < run.first; i++)
            node_copy(a, scale, i, j, g);
        run_copy(a, scale, run, j, g);
        i = run.last;
    }
    for (; i <= a->nx; i++)
        node_copy(a, scale, i, j, g);
}

/* To a node that is fixed, a link is a leak. */
static void link_add(const grid_operator *a, const dendy_grid *g, grid_node one, grid_node other,
                     float conductance) {
    const bool one_free = a->state[one.j * g->width + one.i] == UNKNOWN_FREE;
    const bool other_free = a->state[other.j * g->width + other.i] == UNKNOWN_FREE;
    if (one_free && other_free)
        *link_at(g, one, other) += conductance;
    else if (one_free)
        *dendy_at(g, one.i, one.j, PLANE_LEAK) += conductance;
    else if (other_free)
        *dendy_at(g, other.i, other.j, PLANE_LEAK) += conductance;
}

/* A long link w between p and q goes by the one or two nodes m and n that lie midway:
 *     (p - q)^2 + (p + q - m - n)^2 = (p - m)^2 + (p - n)^2 + (q - m)^2 + (q - n)^2 - (m - n)^2.
 * The added square costs linear functions nothing. A negative
 * one is just dropped. Both only add energy, so the grid stays semidefinite. */
static void link_shorten(const grid_operator *a, const dendy_grid *g, grid_node p, grid_node q,
                         float w) {
    const grid_node m = {(p.i + q.i) / 2, (p.j + q.j) / 2};
    const grid_node n = {(p.i + q.i + 1) / 2, (p.j + q.j + 1) / 2};
    link_add(a, g, p, m, w);
    link_add(a, g, p, n, w);
    link_add(a, g, q, m, w);
    link_add(a, g, q, n, w);
    if (m.i != n.i || m.j != n.j)
        link_add(a, g, m, n, -w);
}

static void row_shorten(const grid_operator *a, double scale, int64_t index, const dendy_grid *g) {
    const int64_t node = a->row_unknown[index];
    const grid_node own = {node % g->width, node / g->width};
    const operator_row row = row_stored(a, index);
    for (int64_t k = row.count - 1; k >= 0 && row.column[k] > node; k--) {
        const grid_node other = column_node(g->width, own, row.column[k]);
        if (!nodes_within(own, other, 1) && row.value[k] < 0 &&
            a->state[row.column[k]] == UNKNOWN_FREE)
            link_shorten(a, g, own, other, (float)(-scale * row.value[k]));
    }
}

/* The first stored row on line j or above. */
static int64_t line_first_row(const grid_operator *a, int64_t j) {
    int64_t low = 0, high = a->row_count;
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (a->row_unknown[middle] < j * (a->nx + 1))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A row changes the two lines above its own. So the even blocks of lines go first, and then the
 * odd.
 */
static void rows_shorten(const grid_operator *a, double scale, const dendy_grid *g) {
    enum { BLOCK_LINES = 8 };
    const int64_t pairs = g->lines / (2 * BLOCK_LINES) + 1;
    for (int64_t parity = 0; parity < 2; parity++) {
        work_queue blocks = queue_over(pairs, ROW_WORK * a->row_count / pairs);
#pragma omp parallel if (blocks.count > 1)
        for (queue_cursor at = {0}; queue_take(&blocks, &at);)
            for (int64_t pair = at.first; pair < at.last; pair++) {
                const int64_t j = (2 * pair + parity) * BLOCK_LINES;
                const int64_t last = line_first_row(a, j + BLOCK_LINES);
                for (int64_t index = line_first_row(a, j); index < last; index++)
                    row_shorten(a, scale, index, g);
            }
    }
}

ife_status dendy_from_operator(const grid_operator *a, double scale, dendy_grid *g,
                               ife_error *error) {
    TRY(dendy_new(a->nx + 1, a->ny + 1, g, error));
    work_queue lines = queue_over(g->lines, PLANES * g->width);
#pragma omp parallel if (lines.count > 1)
    for (queue_cursor at = {0}; queue_take(&lines, &at);)
        for (int64_t j = at.first; j < at.last; j++)
            line_copy(a, scale, j, g);
    rows_shorten(a, scale, g);
    return IFE_OK;
}

/* A hat that barely reaches into the domain has tiny links that nearly cancel. Its leak is raised
 * until the diagonal is this share of their magnitudes, well above their rounding. */
static const double LEAST_DIAGONAL = 1e-5;

SIMD_CLONES static void line_guard(const dendy_grid *g, int64_t j) {
    for (int64_t parity = 0; parity < 2; parity++) {
        const dendy_star s = dendy_star_of(g, j, parity);
        float *leak = dendy_row(g, j, parity, PLANE_LEAK);
        const int64_t count = g->coarse_width;
#pragma omp simd
        for (int64_t k = 0; k < count; k++) {
            const float size = fabsf(s.west[k]) + fabsf(s.east[k]) + fabsf(s.south[k]) +
                               fabsf(s.north[k]) + fabsf(s.south_west[k]) + fabsf(s.south_east[k]) +
                               fabsf(s.north_west[k]) + fabsf(s.north_east[k]) + fabsf(leak[k]);
            const double lack = LEAST_DIAGONAL * size - dendy_diagonal(&s, k);
            leak[k] += (float)larger(lack, 0);
        }
    }
}

void dendy_guard(const dendy_grid *g) {
    work_queue lines = queue_over(g->lines, PLANES * g->width);
#pragma omp parallel if (lines.count > 1)
    for (queue_cursor at = {0}; queue_take(&lines, &at);)
        for (int64_t j = at.first; j < at.last; j++)
            line_guard(g, j);
}

typedef struct {
    const dendy_grid *grid;
    network *network;
} conversion;

static void node_links(const void *job, int32_t node, accumulator *sum, accumulator *scratch) {
    (void)scratch;
    const conversion *c = job;
    const int32_t width = (int32_t)c->grid->width, i = node % width, k = i / 2;
    const dendy_star s = dendy_star_of(c->grid, node / width, i % 2);
    const float links[NINE_POINTS] = {s.south_west[k], s.south[k], s.south_east[k],
                                      s.west[k],       0,          s.east[k],
                                      s.north_west[k], s.north[k], s.north_east[k]};
#pragma GCC unroll 9
    for (int32_t point = 0; point < NINE_POINTS; point++)
        if (links[point] != 0)
            accumulator_add(sum, node + (point / 3 - 1) * width + point % 3 - 1, links[point]);
    c->network->leak[node] = s.leak[k];
}

ife_status dendy_to_network(const dendy_grid *g, network *n, ife_error *error) {
    TRY(network_begin(g->width * g->lines, n, error));
    const conversion job = {g, n};
    const compact_recipe recipe = {
        .rows = n->size, .columns = n->size, .row = node_links, .job = &job};
    return network_build(recipe, n, error);
}
