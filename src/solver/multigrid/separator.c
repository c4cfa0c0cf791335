/* Segments grow over neighbouring sites, which is far cheaper than walking the matrix. The matrix
 * then decides the separator, so a poor segment costs time and nothing else. */
#include "solver/multigrid/separator.h"

#include "base/memory.h"
#include "base/status.h"
#include "solver/operator_row.h"
#include "solver/subset.h"

enum { SEGMENT_SIZE = 2048 }; /* its factorisation then stays in cache */

typedef struct {
    const grid_operator *a;
    unknown_subset set;
    int64_t *site, count;
    int32_t *weight, *segment;
    int32_t *queued; /* 1 more than the last segment that reached the site */
    int32_t *queue;
} site_graph;

void partition_free(partition *p) {
    free(p->segment);
    free(p->rank);
    free(p->start);
    free(p->members);
    *p = (partition){0};
}

static int64_t unknown_site(const grid_operator *a, int64_t unknown) {
    if (unknown < a->lattice)
        return a->slots == 1 ? unknown : unknown / a->slots;
    return operator_site(a, a->owned[unknown - a->lattice].i, a->owned[unknown - a->lattice].j);
}

/* Queues the neighbours that have no segment yet, and returns the queue's new end. */
static int64_t neighbours_queue(const site_graph *g, int32_t index, int64_t end) {
    const grid_operator *a = g->a;
    const int64_t x = g->site[index] % (a->nx + 1), y = g->site[index] / (a->nx + 1);
    for (int k = 0; k < 9; k++) {
        const int64_t i = x + k % 3 - 1, j = y + k / 3 - 1;
        if ((!a->periodic[0] && (i < 0 || i > a->nx)) || (!a->periodic[1] && (j < 0 || j > a->ny)))
            continue;
        const int64_t site = operator_site(a, i, j);
        if (!subset_has(&g->set, site))
            continue;
        const int64_t other = subset_rank(&g->set, site);
        if (g->segment[other] == SEPARATOR && g->queued[other] != g->segment[index] + 1) {
            g->queued[other] = g->segment[index] + 1;
            g->queue[end++] = (int32_t)other;
        }
    }
    return end;
}

/* Breadth first, to equal weights. Each starts from the first site that is left. */
static void segments_grow(const site_graph *g, int32_t count, int64_t total) {
    int64_t seed = 0, taken = 0;
    for (int32_t segment = 0; segment < count; segment++)
        for (int64_t head = 0, end = 0; taken < total * (segment + 1) / count; head++) {
            if (head == end) {
                while (g->segment[seed] != SEPARATOR)
                    seed++;
                g->queue[end++] = (int32_t)seed;
            }
            const int32_t index = g->queue[head];
            g->segment[index] = segment;
            taken += g->weight[index];
            end = neighbours_queue(g, index, end);
        }
}

static ife_status sites_divide(site_graph *g, const int64_t *unknown, int64_t listed, partition *p,
                               ife_error *error) {
    TRY(subset_new(operator_sites(g->a), &g->set, error));
    for (int64_t i = 0; i < listed; i++)
        subset_add(&g->set, unknown_site(g->a, unknown[i]));
    TRY(subset_list(&g->set, &g->site, &g->count, error));
    g->weight = NEW(int32_t, 4 * g->count);
    if (!g->weight)
        return FAIL_MEMORY(error);
    g->segment = g->weight + g->count;
    g->queued = g->segment + g->count;
    g->queue = g->queued + g->count;
    for (int64_t k = 0; k < g->count; k++)
        g->segment[k] = SEPARATOR;
    for (int64_t i = 0; i < listed; i++) {
        p->segment[i] = (int32_t)subset_rank(&g->set, unknown_site(g->a, unknown[i]));
        g->weight[p->segment[i]]++;
    }
    segments_grow(g, p->count, listed);
    for (int64_t i = 0; i < listed; i++)
        p->segment[i] = g->segment[p->segment[i]];
    return IFE_OK;
}

/* Each is a segment times 2^32, plus a row of the separator that borders on it. */
typedef struct {
    int64_t *items, count, capacity;
} border_list;

/* A row that meets an earlier one of another segment joins the separator. While the borders are
 * listed, a separator row's rank is 1 more than the last segment that it was listed for. */
static bool row_separate(const sparse_matrix *lower, int64_t i, const partition *p,
                         border_list *borders) {
    int32_t *segment = p->segment;
    bool alike = true, apart = false;
    for (int64_t k = lower->start[i]; k < lower->start[i + 1]; k++)
        alike &= segment[lower->column[k]] == segment[i];
    if (alike)
        return true;
    for (int64_t k = lower->start[i]; k < lower->start[i + 1]; k++)
        apart |= segment[lower->column[k]] != segment[i] && segment[lower->column[k]] != SEPARATOR;
    segment[i] = apart ? SEPARATOR : segment[i];
    for (int64_t k = lower->start[i]; k < lower->start[i + 1]; k++) {
        const int64_t border = apart ? i : lower->column[k], inner = apart ? lower->column[k] : i;
        if (segment[inner] == segment[border] || p->rank[border] == segment[inner] + 1)
            continue;
        p->rank[border] = segment[inner] + 1;
        if (!ARRAY_RESERVE(borders->items, borders->capacity, borders->count + 1))
            return false;
        borders->items[borders->count++] = (int64_t)segment[inner] << 32 | border;
    }
    return true;
}

static int key_compare(const void *one, const void *other) {
    const int64_t a = *(const int64_t *)one, b = *(const int64_t *)other;
    return (a > b) - (a < b);
}

static ife_status members_list(int64_t size, border_list *borders, partition *p, ife_error *error) {
    p->start = NEW(int64_t, 2 * (int64_t)p->count + 1);
    p->members = NEW(int32_t, size + borders->count);
    if (!p->start || !p->members)
        return FAIL_MEMORY(error);
    for (int64_t i = 0; i < size; i++)
        p->rank[i] = (int32_t)(p->segment[i] == SEPARATOR ? p->separator_size++
                                                          : p->start[2 * p->segment[i] + 1]++);
    if (borders->count > 0)
        qsort(borders->items, (size_t)borders->count, sizeof *borders->items, key_compare);
    for (int64_t segment = 0, k = 0; segment < p->count; segment++) {
        int64_t end = p->start[2 * segment + 1] += p->start[2 * segment];
        for (; k < borders->count && borders->items[k] >> 32 == segment; k++)
            if (k == 0 || borders->items[k] != borders->items[k - 1])
                p->members[end++] = (int32_t)(borders->items[k] & INT32_MAX);
        p->start[2 * segment + 2] = end;
    }
    for (int64_t i = 0; i < size; i++)
        if (p->segment[i] != SEPARATOR)
            p->members[p->start[2 * p->segment[i]] + p->rank[i]] = (int32_t)i;
    return IFE_OK;
}

static ife_status rows_separate(const sparse_matrix *lower, partition *p, ife_error *error) {
    border_list borders = {0};
    bool room = true;
    for (int64_t i = 0; room && i < lower->size; i++)
        room = row_separate(lower, i, p, &borders);
    const ife_status status =
        room ? members_list(lower->size, &borders, p, error) : FAIL_MEMORY(error);
    free(borders.items);
    return status;
}

ife_status partition_new(const grid_operator *a, const sparse_matrix *lower, int64_t listed,
                         partition *p, ife_error *error) {
    *p = (partition){0};
    if (lower->size > INT32_MAX)
        return FAIL(error, IFE_TOO_LARGE, "the interfaces hold too many unknowns for multigrid");
    if (listed <= SEGMENT_SIZE)
        return IFE_OK;
    /* The count must not depend on that of the threads, but should divide among them. */
    p->count =
        listed <= 2 * SEGMENT_SIZE ? 2 : 4 * (int32_t)((listed - 1) / (4 * SEGMENT_SIZE) + 1);
    p->segment = NEW(int32_t, lower->size);
    p->rank = NEW(int32_t, lower->size);
    if (!p->segment || !p->rank)
        return FAIL_MEMORY(error);
    for (int64_t i = listed; i < lower->size; i++)
        p->segment[i] = SEPARATOR;
    site_graph g = {.a = a};
    const ife_status status = sites_divide(&g, lower->unknown, listed, p, error);
    subset_free(&g.set);
    free(g.site);
    free(g.weight);
    return status == IFE_OK ? rows_separate(lower, p, error) : status;
}
