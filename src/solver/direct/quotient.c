#include "solver/direct/quotient.h"

#include "base/parallel.h"
#include "base/status.h"
#include "solver/operator_row.h"

#include <string.h>

/* A site's slots lie on its node, on its two edges or inside its cell: bit k of the kind is set
 * when they are off the grid lines of axis k. */
enum { SLOT_KINDS = 4, SHORT_LIST = 32, BATCH = 64 };

typedef struct {
    int32_t from, to;
} edge;

typedef struct {
    int32_t vertices, members;
} tally;

typedef struct {
    const grid_operator *a;
    quotient_graph *graph;
    tally *before;      /* each grid line, and the owned unknowns as one more */
    int32_t *vertex_of; /* each free unknown */
    edge *missing;      /* the reverses of edges that only one end lists */
    int64_t missing_count, missing_capacity;
    bool out_of_memory;
} builder;

static int index_compare(const void *a, const void *b) {
    const int32_t x = *(const int32_t *)a, y = *(const int32_t *)b;
    return (x > y) - (x < y);
}

void indices_sort(int32_t *indices, int32_t count) {
    if (count > SHORT_LIST) {
        qsort(indices, (size_t)count, sizeof *indices, index_compare);
        return;
    }
    for (int32_t k = 1; k < count; k++) {
        const int32_t index = indices[k];
        int32_t to = k;
        for (; to > 0 && indices[to - 1] > index; to--)
            indices[to] = indices[to - 1];
        indices[to] = index;
    }
}

const int32_t *indices_find(const int32_t *indices, int32_t count, int32_t index) {
    if (count == 0)
        return NULL;
    for (; count > 1; count -= count / 2) /* with no branch to mispredict, unlike bsearch */
        indices += indices[count / 2] <= index ? count / 2 : 0;
    return *indices == index ? indices : NULL;
}

/* ---- Vertices. Each line is walked twice: to count them, and once they have room. */

static void member_add(const builder *b, int64_t unknown, bool opens, const int64_t place[2],
                       tally *next) {
    quotient_vertex *vertices = b->graph->vertices;
    if (opens && vertices)
        vertices[next->vertices] = (quotient_vertex){
            .first = next->members, .place = {(int32_t)place[0], (int32_t)place[1]}};
    if (opens)
        next->vertices++;
    if (vertices) {
        vertices[next->vertices - 1].weight++;
        b->graph->members[next->members] = (int32_t)unknown;
        b->vertex_of[unknown] = next->vertices - 1;
    }
    next->members++;
}

static int32_t slot_kind(const grid_operator *a, int32_t slot) {
    return (a->slot_at[slot][0] > 0) + 2 * (a->slot_at[slot][1] > 0);
}

static void lattice_walk(const builder *b, int64_t j, tally *next) {
    const grid_operator *a = b->a;
    bool present[SLOT_KINDS] = {false};
    for (int32_t slot = 0; slot < a->slots; slot++)
        present[slot_kind(a, slot)] = true;
    for (int64_t i = 0; i <= a->nx; i++)
        for (int32_t kind = 0; kind < SLOT_KINDS; kind++) {
            const int64_t origin = (j * (a->nx + 1) + i) * a->slots;
            const int64_t place[2] = {2 * i + kind % 2, 2 * j + kind / 2};
            const int32_t members = next->members;
            for (int32_t slot = 0; present[kind] && slot < a->slots; slot++)
                if (a->state[origin + slot] == UNKNOWN_FREE && slot_kind(a, slot) == kind)
                    member_add(b, origin + slot, next->members == members, place, next);
        }
}

static void bodies_walk(const builder *b, tally *next) {
    const grid_operator *a = b->a;
    const owned_unknown *last = NULL;
    for (int64_t unknown = a->lattice; unknown < a->size; unknown++) {
        if (a->state[unknown] != UNKNOWN_FREE)
            continue;
        const owned_unknown *own = &a->owned[unknown - a->lattice];
        const int64_t place[2] = {2 * own->i + 1, 2 * own->j + 1};
        const bool same =
            last && last->anchor == own->anchor && last->i == own->i && last->j == own->j;
        member_add(b, unknown, !same, place, next);
        last = own;
    }
}

static ife_status line_walk(void *user, void *scratch, int64_t line, ife_error *error) {
    (void)scratch;
    (void)error;
    const builder *b = user;
    const bool counting = !b->graph->vertices;
    tally next = counting ? (tally){0} : b->before[line];
    if (line <= b->a->ny)
        lattice_walk(b, line, &next);
    else
        bodies_walk(b, &next);
    if (counting)
        b->before[line + 1] = next;
    return IFE_OK;
}

static ife_status vertices_find(builder *b, ife_error *error) {
    const parallel_loop lines = {.count = b->a->ny + 2, .user = b, .body = line_walk};
    TRY(parallel_run(lines, error));
    for (int64_t line = 0; line < lines.count; line++) {
        b->before[line + 1].vertices += b->before[line].vertices;
        b->before[line + 1].members += b->before[line].members;
    }
    quotient_graph *graph = b->graph;
    graph->count = b->before[lines.count].vertices;
    graph->vertices = memory_unset(graph->count, sizeof *graph->vertices);
    graph->members = NEW(int32_t, b->before[lines.count].members);
    return graph->vertices && graph->members ? parallel_run(lines, error) : FAIL_MEMORY(error);
}

/* ---- Edges */

typedef struct {
    arena edges;
    uint8_t *listed; /* for each vertex: whether it is in the list */
    int32_t *list;
    int64_t capacity;
    edge *missing;
    int64_t missing_count, missing_capacity;
} edge_scratch;

static bool same_columns(const operator_row *p, const operator_row *q) {
    if (p->count != q->count)
        return false;
    const size_t count = (size_t)p->count;
    if (p->pattern && q->pattern)
        return memcmp(p->pattern, q->pattern, count * sizeof *p->pattern) == 0;
    return p->column && q->column && memcmp(p->column, q->column, count * sizeof *p->column) == 0;
}

static bool line_between(int32_t p, int32_t q) {
    const int32_t low = p < q ? p : q, high = p < q ? q : p;
    return low / 2 * 2 + 2 < high;
}

static bool edge_straddles(const builder *b, const quotient_vertex *v, const quotient_vertex *w) {
    const int32_t *members = b->graph->members;
    return line_between(v->place[0], w->place[0]) || line_between(v->place[1], w->place[1]) ||
           members[v->first] >= b->a->lattice || members[w->first] >= b->a->lattice;
}

static bool neighbours_find(const builder *b, edge_scratch *s, int32_t index) {
    const grid_operator *a = b->a;
    quotient_vertex *v = &b->graph->vertices[index];
    int32_t count = 0;
    operator_row last = {0};
    for (int32_t member = v->first; member < v->first + v->weight; member++) {
        const operator_row row = row_find(a, b->graph->members[member]);
        if (member > v->first && same_columns(&row, &last))
            continue;
        last = row;
        v->stored = v->stored || !row.pattern;
        if (!ARRAY_RESERVE(s->list, s->capacity, count + row.count))
            return false;
        for (int64_t k = 0; k < row.count; k++) {
            const int64_t column = row_column(a, &row, k);
            const int32_t other = b->vertex_of[column];
            if (a->state[column] != UNKNOWN_FREE || other == index || s->listed[other])
                continue;
            s->listed[other] = true;
            s->list[count++] = other;
        }
    }
    int32_t *neighbours = ARENA_NEW(&s->edges, int32_t, count);
    if (!neighbours)
        return false;
    for (int32_t k = 0; k < count; k++) {
        s->listed[s->list[k]] = false;
        neighbours[k] = s->list[k];
    }
    indices_sort(neighbours, count);
    v->neighbours = neighbours;
    v->degree = count;
    return true;
}

static int32_t batch_end(const builder *b, int64_t batch) {
    return (int32_t)((batch + 1) * BATCH < b->graph->count ? (batch + 1) * BATCH : b->graph->count);
}

static ife_status batch_connect(void *user, void *scratch, int64_t batch, ife_error *error) {
    const builder *b = user;
    edge_scratch *s = scratch;
    if (!s->listed)
        s->listed = NEW(uint8_t, b->graph->count);
    if (!s->listed)
        return FAIL_MEMORY(error);
    for (int32_t index = (int32_t)batch * BATCH; index < batch_end(b, batch); index++)
        if (!neighbours_find(b, s, index))
            return FAIL_MEMORY(error);
    return IFE_OK;
}

/* Stencils couple both ways, and within a cell. A stored row need do neither. */
static ife_status batch_check(void *user, void *scratch, int64_t batch, ife_error *error) {
    const builder *b = user;
    edge_scratch *s = scratch;
    for (int32_t index = (int32_t)batch * BATCH; index < batch_end(b, batch); index++) {
        quotient_vertex *v = &b->graph->vertices[index];
        for (int32_t k = 0; k < v->degree; k++) {
            const quotient_vertex *w = &b->graph->vertices[v->neighbours[k]];
            if (!v->stored && !w->stored)
                continue;
            v->straddles = v->straddles || edge_straddles(b, v, w);
            if (indices_find(w->neighbours, w->degree, index))
                continue;
            if (!ARRAY_RESERVE(s->missing, s->missing_capacity, s->missing_count + 1))
                return FAIL_MEMORY(error);
            s->missing[s->missing_count++] = (edge){v->neighbours[k], index};
        }
    }
    return IFE_OK;
}

static void scratch_collect(void *user, void *scratch) {
    builder *b = user;
    edge_scratch *s = scratch;
    arena_adopt(&b->graph->edges, &s->edges);
    if (ARRAY_RESERVE(b->missing, b->missing_capacity, b->missing_count + s->missing_count))
        for (int64_t k = 0; k < s->missing_count; k++)
            b->missing[b->missing_count++] = s->missing[k];
    else
        b->out_of_memory = true;
    free(s->listed);
    free(s->list);
    free(s->missing);
}

static bool missing_add(const builder *b) {
    qsort(b->missing, (size_t)b->missing_count, sizeof *b->missing, index_compare); /* by `from` */
    for (int64_t first = 0, end = 0; first < b->missing_count; first = end) {
        while (end < b->missing_count && b->missing[end].from == b->missing[first].from)
            end++;
        quotient_vertex *v = &b->graph->vertices[b->missing[first].from];
        int32_t *neighbours = ARENA_NEW(&b->graph->edges, int32_t, v->degree + end - first);
        if (!neighbours)
            return false;
        memcpy(neighbours, v->neighbours, (size_t)v->degree * sizeof *neighbours);
        for (int64_t k = first; k < end; k++) {
            const int32_t to = b->missing[k].to;
            neighbours[v->degree++] = to;
            v->straddles = v->straddles || edge_straddles(b, v, &b->graph->vertices[to]);
        }
        indices_sort(neighbours, v->degree);
        v->neighbours = neighbours;
    }
    return true;
}

static ife_status edges_find(builder *b, ife_error *error) {
    parallel_loop batches = {.count = (b->graph->count + BATCH - 1) / BATCH,
                             .user = b,
                             .body = batch_connect,
                             .scratch_size = sizeof(edge_scratch),
                             .finish = scratch_collect};
    TRY(parallel_run(batches, error));
    batches.body = batch_check;
    TRY(parallel_run(batches, error));
    if (b->out_of_memory || (b->missing_count > 0 && !missing_add(b)))
        return FAIL_MEMORY(error);
    return IFE_OK;
}

ife_status quotient_new(const grid_operator *a, quotient_graph *graph, ife_error *error) {
    *graph = (quotient_graph){0};
    if (a->size > INT32_MAX / 2)
        return FAIL(error, IFE_TOO_LARGE, "%lld unknowns are too many to factorise",
                    (long long)a->size);
    builder b = {.a = a,
                 .graph = graph,
                 .before = NEW(tally, a->ny + 3),
                 .vertex_of = NEW(int32_t, a->size)};
    ife_status status = b.before && b.vertex_of ? vertices_find(&b, error) : FAIL_MEMORY(error);
    if (status == IFE_OK)
        status = edges_find(&b, error);
    free(b.before);
    free(b.vertex_of);
    free(b.missing);
    return status;
}

void quotient_free(quotient_graph *graph) {
    free(graph->vertices);
    free(graph->members);
    arena_free(&graph->edges);
    *graph = (quotient_graph){0};
}
