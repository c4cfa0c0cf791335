/* The symbolic factorisation. The rows below a supernode are its later neighbours in the graph,
 * and those below its children. They are found as places in the order of the vertices. */
#include "solver/direct/substructure.h"

#include "base/status.h"

#include <assert.h>
#include <omp.h>
#include <string.h>

/* The tree is cut into about so many tasks, of no fewer than so many unknowns. */
enum { TASK_COUNT = 256, LEAST_TASK = 256 };

typedef struct {
    const int32_t *at;
    int32_t count;
} place_list;

typedef struct {
    arena kept, passing; /* for the tree, and for the lists of places */
    int32_t *number;     /* by place: of the vertex's first unknown in the present substructure */
    int32_t *marked;     /* by place: 1 more than the last supernode that listed it */
    int32_t *list;
    int64_t capacity;
    char apart[64]; /* keeps the next thread's off this cache line */
} analyst;

typedef struct {
    const dissection *d;
    substructure_tree *tree;
    int32_t *top;      /* each substructure's last supernode */
    place_list *below; /* each supernode */
    int32_t *lowest;   /* the first supernode of each one's subtree */
    analyst *analysts; /* one a thread */
} analysis;

static const quotient_vertex *vertex_at(const dissection *d, int32_t place) {
    return &d->graph.vertices[d->order[place]];
}

static bool below_find(const analysis *n, analyst *t, int32_t index) {
    const dissection *d = n->d;
    const supernode *node = &d->supernodes[index];
    int32_t count = 0;
    for (int32_t place = node->first; place < node->end; place++) {
        const quotient_vertex *v = vertex_at(d, place);
        if (!ARRAY_RESERVE(t->list, t->capacity, count + v->degree))
            return false;
        for (int32_t k = 0; k < v->degree; k++) {
            const int32_t other = d->position[v->neighbours[k]];
            if (other < node->end || t->marked[other] == index + 1)
                continue;
            t->marked[other] = index + 1;
            t->list[count++] = other;
        }
    }
    indices_sort(t->list, count);
    /* Each child's list is merged in from the back, once it is known how much of it is new. */
    for (int32_t child = index - 1; child >= n->lowest[index]; child = n->lowest[child] - 1) {
        const place_list from = n->below[child];
        int32_t fresh = 0;
        for (int32_t k = 0; k < from.count; k++)
            fresh += from.at[k] >= node->end && t->marked[from.at[k]] != index + 1;
        if (!ARRAY_RESERVE(t->list, t->capacity, count + fresh))
            return false;
        int32_t old = count - 1;
        count += fresh;
        for (int32_t k = from.count - 1, to = count - 1; to > old; k--) {
            if (t->marked[from.at[k]] == index + 1)
                continue;
            t->marked[from.at[k]] = index + 1;
            while (old >= 0 && t->list[old] > from.at[k])
                t->list[to--] = t->list[old--];
            t->list[to--] = from.at[k];
        }
    }
    int32_t *places = ARENA_NEW(&t->passing, int32_t, count);
    if (places && count > 0)
        memcpy(places, t->list, (size_t)count * sizeof *places);
    n->below[index] = (place_list){places, count};
    return places != NULL;
}

static int32_t list_weight(const dissection *d, place_list list) {
    int32_t weight = 0;
    for (int32_t k = 0; k < list.count; k++)
        weight += vertex_at(d, list.at[k])->weight;
    return weight;
}

/* The numbers of a list's unknowns in the present substructure; NULL for want of memory. */
static int32_t *list_numbers(const dissection *d, analyst *t, place_list list, int32_t weight) {
    int32_t *numbers = ARENA_NEW(&t->kept, int32_t, weight);
    for (int32_t k = 0, next = 0; numbers && k < list.count; k++)
        for (int32_t member = 0; member < vertex_at(d, list.at[k])->weight; member++)
            numbers[next++] = t->number[list.at[k]] + member;
    return numbers;
}

static int32_t vertex_number(const dissection *d, analyst *t, int32_t place, int32_t next,
                             int32_t *unknowns) {
    const quotient_vertex *v = vertex_at(d, place);
    t->number[place] = next;
    for (int32_t k = 0; k < v->weight; k++)
        unknowns[next + k] = d->graph.members[v->first + k];
    return next + v->weight;
}

static int32_t range_weight(const dissection *d, int32_t first, int32_t end) {
    int32_t weight = 0;
    for (int32_t place = first; place < end; place++)
        weight += vertex_at(d, place)->weight;
    return weight;
}

static bool unknowns_number(const analysis *n, analyst *t, int32_t top, substructure *s) {
    const dissection *d = n->d;
    const supernode *node = &d->supernodes[top];
    const int32_t first = s->sparse ? node->subtree : node->first;
    s->size = range_weight(d, first, node->end);
    s->border = list_weight(d, n->below[top]);
    s->unknowns = ARENA_NEW(&t->kept, int32_t, s->size + s->border);
    if (!s->unknowns)
        return false;
    int32_t next = 0;
    for (int32_t place = first; place < node->end; place++)
        next = vertex_number(d, t, place, next, s->unknowns);
    for (int32_t k = 0; k < n->below[top].count; k++)
        next = vertex_number(d, t, n->below[top].at[k], next, s->unknowns);
    assert(next == s->size + s->border);
    return true;
}

static int64_t supernode_entries(const analysis *n, int32_t index) {
    const supernode *node = &n->d->supernodes[index];
    const int64_t size = range_weight(n->d, node->first, node->end);
    return size * (size + 1) / 2 + size * list_weight(n->d, n->below[index]);
}

static ife_status substructure_analyse(void *user, int32_t index, int32_t thread,
                                       ife_error *error) {
    const analysis *n = user;
    analyst *t = &n->analysts[thread];
    substructure *s = &n->tree->nodes[index];
    if (!t->number)
        t->number = NEW(int32_t, 2 * (int64_t)n->d->graph.count);
    if (!t->number)
        return FAIL_MEMORY(error);
    t->marked = t->number + n->d->graph.count;
    const int32_t top = n->top[index];
    for (int32_t k = s->sparse ? n->lowest[top] : top; k <= top; k++) {
        if (!below_find(n, t, k))
            return FAIL_MEMORY(error);
        s->entries += supernode_entries(n, k);
    }
    if (!unknowns_number(n, t, top, s))
        return FAIL_MEMORY(error);
    for (substructure *child = s->child; child; child = child->sibling) {
        const place_list border = n->below[n->top[child - n->tree->nodes]];
        child->in_parent = list_numbers(n->d, t, border, child->border);
        if (!child->in_parent)
            return FAIL_MEMORY(error);
    }
    return IFE_OK;
}

static bool fits_subdomain(const supernode *node, int32_t limit) {
    return limit == WHOLE_SUBDOMAINS || (node->sparse && node->load <= limit);
}

/* Lists the substructures' last supernodes, from the last to the first, and counts them. */
static int32_t tops_find(const analysis *n, int32_t limit, int32_t *tops) {
    const dissection *d = n->d;
    for (int32_t k = 0; k < d->count; k++)
        n->lowest[k] = k;
    for (int32_t k = 0; k < d->count; k++) {
        const int32_t parent = d->supernodes[k].parent;
        if (parent != NO_PARENT && n->lowest[k] < n->lowest[parent])
            n->lowest[parent] = n->lowest[k];
    }
    int32_t count = 0;
    for (int32_t k = d->count - 1; k >= 0; k--) {
        tops[count++] = k;
        if (fits_subdomain(&d->supernodes[k], limit))
            k = n->lowest[k];
    }
    return count;
}

/* `parent` and `load` have room for one entry a supernode. */
static bool tree_link(const analysis *n, int32_t limit, int32_t *parent, int64_t *load) {
    const dissection *d = n->d;
    substructure_tree *tree = n->tree;
    const int32_t count = tops_find(n, limit, parent);
    tree->nodes = NEW(substructure, count);
    if (!tree->nodes)
        return false;
    tree->count = count;
    for (int32_t k = 0; k < count; k++)
        n->top[k] = parent[count - 1 - k];
    int64_t unknowns = 0;
    for (int32_t k = count - 1; k >= 0; k--) {
        const supernode *node = &d->supernodes[n->top[k]];
        substructure *s = &tree->nodes[k];
        s->sparse = node->subtree < node->first && fits_subdomain(node, limit);
        load[k] = node->load;
        if (node->parent == NO_PARENT) {
            parent[k] = NO_PARENT;
            unknowns += node->load;
            continue;
        }
        /* It is the next substructure, or one of that one's ancestors. */
        for (parent[k] = k + 1; n->top[parent[k]] != node->parent;)
            parent[k] = parent[parent[k]];
        s->parent = &tree->nodes[parent[k]];
        s->sibling = s->parent->child;
        s->parent->child = s;
    }
    const int64_t grain = unknowns / TASK_COUNT > LEAST_TASK ? unknowns / TASK_COUNT : LEAST_TASK;
    return task_tree_new(count, parent, load, grain, &tree->tasks);
}

ife_status substructures_new(const dissection *d, int32_t limit, substructure_tree *tree,
                             ife_error *error) {
    *tree = (substructure_tree){0};
    const int32_t threads = omp_get_max_threads();
    analysis n = {.d = d,
                  .tree = tree,
                  .top = NEW(int32_t, d->count),
                  .below = NEW(place_list, d->count),
                  .lowest = NEW(int32_t, d->count),
                  .analysts = NEW(analyst, threads)};
    int32_t *parent = NEW(int32_t, d->count);
    int64_t *load = NEW(int64_t, d->count);
    const bool linked = n.top && n.below && n.lowest && n.analysts && parent && load &&
                        tree_link(&n, limit, parent, load);
    const tree_walk walk = {.threads = threads, .user = &n, .visit = substructure_analyse};
    const ife_status status =
        linked ? task_tree_ascend(&tree->tasks, walk, error) : FAIL_MEMORY(error);
    for (int32_t k = 0; n.analysts && k < threads; k++) {
        arena_adopt(&tree->pool, &n.analysts[k].kept);
        arena_free(&n.analysts[k].passing);
        free(n.analysts[k].number);
        free(n.analysts[k].list);
    }
    free(n.top);
    free(n.below);
    free(n.lowest);
    free(n.analysts);
    free(parent);
    free(load);
    return status;
}

void substructures_free(substructure_tree *tree) {
    for (int32_t k = 0; k < tree->count; k++)
        free(tree->nodes[k].update);
    free(tree->nodes);
    free(tree->tasks.tasks);
    arena_free(&tree->pool);
    *tree = (substructure_tree){0};
}
