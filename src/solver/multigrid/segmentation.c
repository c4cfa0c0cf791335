/* Segments grow over neighbouring sites, which is far cheaper than walking the matrix. The matrix
 * then decides the separator, so a poor segment costs time and nothing else. */
#include "solver/multigrid/segmentation.h"

#include "base/memory.h"
#include "base/simd.h"
#include "base/status.h"
#include "solver/operator_row.h"
#include "solver/subset.h"

enum { SEGMENT_SIZE = 2048 };      /* its factorisation then stays in cache */
enum { LEAST_SEGMENT_SIZE = 384 }; /* or the separator would take over a tenth of the rows */

/* The sites that hold the collar's unknowns, numbered in ascending order. */
typedef struct {
    const grid_operator *a;
    unknown_subset set;
    int64_t *site, count;
    int32_t *weight;  /* the unknowns on each */
    int32_t *segment; /* SEPARATOR until it has one */
    int32_t *reached; /* 1 more than the last segment that put it on the frontier */
    int32_t *frontier, frontier_end;
} collar_sites;

void segmentation_free(segmentation *p) {
    free(p->segment);
    free(p->rank);
    free(p->start);
    free(p->members);
    *p = (segmentation){0};
}

static void frontier_push(collar_sites *g, int64_t index, int32_t segment) {
    g->reached[index] = segment + 1;
    g->frontier[g->frontier_end] = (int32_t)index;
    g->frontier_end++;
}

/* Puts on the frontier the neighbours that have no segment yet. */
SIMD_CLONES static void neighbours_push(collar_sites *g, int32_t index) {
    const grid_operator *a = g->a;
    const int64_t x = g->site[index] % (a->nx + 1), y = g->site[index] / (a->nx + 1);
    const int32_t segment = g->segment[index];
    for (int64_t j = y - 1; j <= y + 1; j++)
        for (int64_t i = x - 1; i <= x + 1; i++) {
            if ((!a->periodic[0] && (i < 0 || i > a->nx)) ||
                (!a->periodic[1] && (j < 0 || j > a->ny)))
                continue;
            const int64_t site = operator_site(a, i, j);
            if (!subset_has(&g->set, site))
                continue;
            const int64_t other = subset_rank(&g->set, site);
            if (g->segment[other] == SEPARATOR && g->reached[other] != segment + 1)
                frontier_push(g, other, segment);
        }
}

/* Breadth first, to equal weights. Each starts from the first site that is left. */
static void segments_grow(collar_sites *g, int32_t count, int64_t total) {
    int64_t seed = 0, taken = 0;
    for (int32_t segment = 0; segment < count; segment++) {
        g->frontier_end = 0;
        for (int64_t head = 0; taken < total * (segment + 1) / count; head++) {
            if (head == g->frontier_end) {
                while (g->segment[seed] != SEPARATOR)
                    seed++;
                frontier_push(g, seed, segment);
            }
            const int32_t index = g->frontier[head];
            g->segment[index] = segment;
            taken += g->weight[index];
            neighbours_push(g, index);
        }
    }
}

static ife_status sites_divide(collar_sites *g, const int64_t *unknown, int64_t listed,
                               segmentation *p, ife_error *error) {
    TRY(subset_new(operator_sites(g->a), &g->set, error));
    for (int64_t i = 0; i < listed; i++)
        subset_add(&g->set, unknown_site(g->a, unknown[i]));
    TRY(subset_list(&g->set, &g->site, &g->count, error));
    g->weight = NEW(int32_t, 4 * g->count);
    if (!g->weight)
        return FAIL_MEMORY(error);
    g->segment = g->weight + g->count;
    g->reached = g->segment + g->count;
    g->frontier = g->reached + g->count;
    for (int64_t k = 0; k < g->count; k++)
        g->segment[k] = SEPARATOR;
    /* For now, a row's segment is the number of its site. */
    for (int64_t i = 0; i < listed; i++) {
        p->segment[i] = (int32_t)subset_rank(&g->set, unknown_site(g->a, unknown[i]));
        g->weight[p->segment[i]]++;
    }
    segments_grow(g, p->count, listed);
    for (int64_t i = 0; i < listed; i++)
        p->segment[i] = g->segment[p->segment[i]];
    return IFE_OK;
}

/* A row of the separator that borders on a segment. */
typedef struct {
    int32_t segment, row;
} border_row;

typedef struct {
    border_row *items;
    int64_t count, capacity;
} border_list;

/* Meanwhile a separator row's rank is 1 more than the last segment that it was listed for, which
 * keeps out most repeats. */
static bool border_add(border_list *borders, const segmentation *p, int64_t row, int64_t inner) {
    const int32_t segment = p->segment[inner];
    if (p->segment[row] != SEPARATOR || segment == SEPARATOR || p->rank[row] == segment + 1)
        return true;
    p->rank[row] = segment + 1;
    if (!ARRAY_RESERVE(borders->items, borders->capacity, borders->count + 1))
        return false;
    borders->items[borders->count] = (border_row){segment, (int32_t)row};
    borders->count++;
    return true;
}

/* A row that meets an earlier one of another segment joins the separator. Its entries that link the
 * separator with a segment are then listed. */
static bool row_separate(const sparse_matrix *lower, int64_t i, const segmentation *p,
                         border_list *borders) {
    const int64_t first = lower->start[i], last = lower->start[i + 1];
    bool alike = true;
    for (int64_t k = first; k < last; k++)
        alike &= p->segment[lower->column[k]] == p->segment[i];
    if (alike)
        return true;
    for (int64_t k = first; k < last; k++) {
        const int32_t other = p->segment[lower->column[k]];
        if (other != p->segment[i] && other != SEPARATOR)
            p->segment[i] = SEPARATOR;
    }
    for (int64_t k = first; k < last; k++)
        if (!border_add(borders, p, i, lower->column[k]) ||
            !border_add(borders, p, lower->column[k], i))
            return false;
    return true;
}

static int border_compare(const void *one, const void *other) {
    const border_row *a = one, *b = other;
    if (a->segment != b->segment)
        return a->segment < b->segment ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

/* Leaves each segment's size in the place of its border's start. */
static void ranks_assign(int64_t size, segmentation *p) {
    for (int64_t i = 0; i < size; i++) {
        int64_t *count =
            p->segment[i] == SEPARATOR ? &p->separator_size : &p->start[2 * p->segment[i] + 1];
        p->rank[i] = (int32_t)*count;
        *count += 1;
    }
}

static void borders_place(border_list *borders, segmentation *p) {
    if (borders->count > 0)
        qsort(borders->items, (size_t)borders->count, sizeof *borders->items, border_compare);
    int64_t k = 0;
    for (int32_t segment = 0; segment < p->count; segment++) {
        p->start[2 * segment + 1] += segment_start(p, segment);
        int64_t end = segment_border_start(p, segment);
        for (; k < borders->count && borders->items[k].segment == segment; k++) {
            if (k > 0 && border_compare(&borders->items[k], &borders->items[k - 1]) == 0)
                continue;
            p->members[end] = borders->items[k].row;
            end++;
        }
        p->start[2 * segment + 2] = end;
    }
}

static ife_status members_list(int64_t size, border_list *borders, segmentation *p,
                               ife_error *error) {
    p->start = NEW(int64_t, 2 * (int64_t)p->count + 1);
    p->members = NEW(int32_t, size + borders->count);
    if (!p->start || !p->members)
        return FAIL_MEMORY(error);
    ranks_assign(size, p);
    borders_place(borders, p);
    for (int64_t i = 0; i < size; i++)
        if (p->segment[i] != SEPARATOR)
            p->members[segment_start(p, p->segment[i]) + p->rank[i]] = (int32_t)i;
    return IFE_OK;
}

/* The count must not depend on that of the threads, but should divide among them: it is 4, or a
 * multiple of 8. */
static int32_t segments_count(int64_t rows) {
    if (rows <= 8 * LEAST_SEGMENT_SIZE)
        return 4;
    return 8 * (int32_t)((rows - 1) / (8 * SEGMENT_SIZE) + 1);
}

static ife_status rows_separate(const sparse_matrix *lower, segmentation *p, ife_error *error) {
    border_list borders = {0};
    bool room = true;
    for (int64_t i = 0; room && i < lower->size; i++)
        room = row_separate(lower, i, p, &borders);
    const ife_status status =
        room ? members_list(lower->size, &borders, p, error) : FAIL_MEMORY(error);
    free(borders.items);
    return status;
}

ife_status segmentation_new(const grid_operator *a, const sparse_matrix *lower, int64_t listed,
                            segmentation *p, ife_error *error) {
    *p = (segmentation){0};
    if (lower->size > INT32_MAX)
        return FAIL(error, IFE_TOO_LARGE, "the interfaces hold too many unknowns for multigrid");
    if (listed <= 4 * LEAST_SEGMENT_SIZE)
        return IFE_OK;
    p->count = segments_count(listed);
    p->segment = NEW(int32_t, lower->size);
    p->rank = NEW(int32_t, lower->size);
    if (!p->segment || !p->rank)
        return FAIL_MEMORY(error);
    for (int64_t i = listed; i < lower->size; i++)
        p->segment[i] = SEPARATOR;
    collar_sites g = {.a = a};
    const ife_status status = sites_divide(&g, lower->unknown, listed, p, error);
    subset_free(&g.set);
    free(g.site);
    free(g.weight);
    return status == IFE_OK ? rows_separate(lower, p, error) : status;
}
