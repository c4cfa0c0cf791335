#include "solver/direct/dissection.h"

#include "base/parallel.h"
#include "base/status.h"
#include "base/task_tree.h"
#include "solver/direct/bisection.h"
#include "solver/direct/greedy.h"

/* The first levels are cut one level at a time. Each region below them is one task. */
enum { SHARED_LEVELS = 6, LEAST_SHARED = 64 /* vertices */ };

typedef struct {
    int32_t first, count;
} range;

typedef struct {
    dissection *d;
    bisection_room room;
    supernode *ending; /* each supernode, at the place of its last vertex in the order */
    /* As a heap: region k has the halves 2 k and 2 k + 1. */
    range regions[2 << SHARED_LEVELS];
    int32_t level;
} dissector;

/* The halves are empty if it has been ordered whole. Counts its supernodes into *made. */
static ife_status region_cut(const dissector *s, range whole, range halves[2], int32_t *made,
                             ife_error *error) {
    const bisection cut = bisect(&s->room, whole.first, whole.count);
    halves[0] = (range){whole.first, cut.counts[0]};
    halves[1] = (range){whole.first + cut.counts[0], cut.counts[1]};
    if (cut.declined)
        return greedy_order(s->d, whole.first, whole.count, s->ending, made, error);
    const int32_t end = whole.first + whole.count, first = end - cut.counts[2];
    if (first == end)
        return IFE_OK;
    s->ending[end - 1] = (supernode){.subtree = whole.first,
                                     .first = first,
                                     .end = end,
                                     .load = cut.weight,
                                     .sparse = cut.sparse};
    for (int32_t k = first; k < end; k++)
        s->d->position[s->d->order[k]] = k;
    ++*made;
    return IFE_OK;
}

static ife_status region_dissect(const dissector *s, range whole, int32_t *made, ife_error *error) {
    if (whole.count == 0)
        return IFE_OK;
    range halves[2];
    TRY(region_cut(s, whole, halves, made, error));
    TRY(region_dissect(s, halves[0], made, error));
    return region_dissect(s, halves[1], made, error);
}

static ife_status level_cut(void *user, void *scratch, int64_t index, ife_error *error) {
    (void)scratch;
    dissector *s = user;
    const int64_t k = (1 << s->level) + index;
    int32_t made = 0;
    if (s->level < SHARED_LEVELS && s->regions[k].count >= LEAST_SHARED)
        TRY(region_cut(s, s->regions[k], &s->regions[2 * k], &made, error));
    else
        TRY(region_dissect(s, s->regions[k], &made, error));
    __atomic_add_fetch(&s->d->count, made, __ATOMIC_RELAXED);
    return IFE_OK;
}

/* Backwards through the order, a supernode's parent is the nearest one whose subtree holds it. */
static ife_status supernodes_list(const dissector *s, ife_error *error) {
    dissection *d = s->d;
    d->supernodes = memory_unset(d->count, sizeof *d->supernodes);
    if (!d->supernodes)
        return FAIL_MEMORY(error);
    int32_t above = NO_PARENT;
    for (int32_t k = d->count - 1, end = d->graph.count; k >= 0; k--) {
        while (above != NO_PARENT && d->supernodes[above].subtree >= end)
            above = d->supernodes[above].parent;
        d->supernodes[k] = s->ending[end - 1];
        d->supernodes[k].parent = above;
        above = k;
        end = d->supernodes[k].first;
    }
    return IFE_OK;
}

static ife_status levels_cut(dissector *s, ife_error *error) {
    const int32_t count = s->d->graph.count;
    for (int32_t k = 0; k < count; k++)
        s->d->order[k] = k;
    s->regions[1] = (range){0, count};
    for (s->level = 0; s->level <= SHARED_LEVELS; s->level++)
        TRY(parallel_run((parallel_loop){.count = 1 << s->level, .user = s, .body = level_cut},
                         error));
    return supernodes_list(s, error);
}

ife_status dissection_new(const grid_operator *a, dissection *d, ife_error *error) {
    *d = (dissection){0};
    TRY(quotient_new(a, &d->graph, error));
    const int32_t count = d->graph.count;
    d->order = NEW(int32_t, count);
    d->position = NEW(int32_t, count);
    dissector s = {.d = d,
                   .room = {.vertices = d->graph.vertices,
                            .linear = a->degree == 1,
                            .side = NEW(uint8_t, count),
                            .pull = NEW(float, count),
                            .order = d->order,
                            .spare = NEW(int32_t, count),
                            .chosen = NEW(uint8_t, count)},
                   .ending = memory_unset(count, sizeof(supernode))};
    const bool ready = d->order && d->position && s.room.side && s.room.pull && s.room.spare &&
                       s.room.chosen && s.ending;
    const ife_status status = ready ? levels_cut(&s, error) : FAIL_MEMORY(error);
    free(s.room.side);
    free(s.room.pull);
    free(s.room.spare);
    free(s.room.chosen);
    free(s.ending);
    return status;
}

void dissection_free(dissection *d) {
    quotient_free(&d->graph);
    free(d->order);
    free(d->position);
    free(d->supernodes);
    *d = (dissection){0};
}

ife_status dissection_order(const grid_operator *a, const unknown_subset *set,
                            const sparse_matrix *matrix, int64_t **order, ife_error *error) {
    dissection d;
    ife_status status = dissection_new(a, &d, error);
    *order = status == IFE_OK ? NEW(int64_t, matrix->size) : NULL;
    if (status == IFE_OK && !*order)
        status = FAIL_MEMORY(error);
    for (int32_t k = 0, next = 0; *order && k < d.graph.count; k++) {
        const quotient_vertex *v = &d.graph.vertices[d.order[k]];
        for (int32_t member = v->first; member < v->first + v->weight; member++)
            (*order)[next++] = subset_rank(set, d.graph.members[member]);
    }
    dissection_free(&d);
    return status;
}
