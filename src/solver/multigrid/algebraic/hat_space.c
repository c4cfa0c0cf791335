#include "solver/multigrid/algebraic/hat_space.h"

#include "base/disjoint.h"
#include "base/memory.h"
#include "base/status.h"
#include "solver/chunks.h"
#include "solver/multigrid/transfer.h"

/* Two parts under a hat share its node when their coupling is at least this share of the softer
 * one's stiffness. Neighbours in one material have about a quarter. */
static const double LEAST_COUPLING = 0.03;
/* The terms on a cell's faces reach no further than this many cells. */
enum { LOCAL_REACH = 3 };

void hat_space_free(hat_space *space) {
    free(space->state);
    compact_free(&space->owned);
    compact_free(&space->owned_transpose);
    *space = (hat_space){0};
}

/* ---- The lattice */

lattice_hats lattice_hats_of(const grid_operator *a, int64_t unknown) {
    if (a->nodal)
        return (lattice_hats){1, {(int32_t)unknown}, {1}};
    const int64_t site = unknown / a->slots, i = site % (a->nx + 1), j = site / (a->nx + 1);
    lattice_hats hats = {0};
    for (int corner = 0; corner < 4; corner++) {
        const double weight = hat_weight(a->slot_hat[unknown - site * a->slots], corner);
        if (weight == 0)
            continue;
        hats.node[hats.count] = (int32_t)operator_site(a, i + corner % 2, j + corner / 2);
        hats.weight[hats.count] = weight;
        hats.count++;
    }
    return hats;
}

void hat_visit_lattice(const grid_operator *a, int64_t site,
                       void (*visit)(void *user, int64_t unknown, double weight), void *user) {
    if (a->nodal) {
        visit(user, site, 1);
        return;
    }
    const int64_t i = site % (a->nx + 1), j = site / (a->nx + 1);
    if (operator_site(a, i, j) != site) /* the unused last line of a period */
        return;
    for (int corner = 0; corner < 4; corner++) {
        const int64_t x = i - corner % 2, y = j - corner / 2;
        if ((x < 0 && !a->periodic[0]) || (y < 0 && !a->periodic[1]))
            continue;
        for (int32_t slot = 0; slot < a->slots; slot++)
            if (hat_weight(a->slot_hat[slot], corner) != 0)
                visit(user, operator_site(a, x, y) * a->slots + slot, a->slot_hat[slot][corner]);
    }
}

typedef struct {
    const grid_operator *a;
    uint8_t state;
} state_search;

/* A hat is fixed if any fixed unknown takes from it, and unused if no other does. */
static void state_take(void *user, int64_t unknown, double weight) {
    (void)weight;
    state_search *search = user;
    if (search->state != UNKNOWN_FIXED && search->a->state[unknown] != UNKNOWN_UNUSED)
        search->state = search->a->state[unknown];
}

static uint8_t site_state(const grid_operator *a, int64_t site) {
    if (a->nodal)
        return a->state[site];
    state_search search = {a, UNKNOWN_UNUSED};
    hat_visit_lattice(a, site, state_take, &search);
    return search.state;
}

/* ---- Hubs */

static bool offset_is_far(int64_t offset, int64_t cells, bool periodic) {
    const int64_t distance = llabs(offset);
    return distance > LOCAL_REACH && (!periodic || cells - distance > LOCAL_REACH);
}

/* Its hats do not add up to the constant, or it meets a distant unknown that cannot be a hub. */
static bool row_is_hub(const grid_operator *a, int64_t unknown, const operator_row *row) {
    const owned_unknown *own = &a->owned[unknown - a->lattice];
    if (own->anchor != unknown)
        return false;
    const double round_off = 1e-6;
    if (fabs(own->hat[0] + own->hat[1] + own->hat[2] + own->hat[3] - 1) > round_off)
        return true;
    for (int64_t k = 0; k < row->count; k++) {
        const int64_t column = row->column[k];
        if (column >= a->lattice && unknown_one(a, column) != 0)
            continue;
        const int64_t site = unknown_site(a, column);
        if (offset_is_far(site % (a->nx + 1) - own->i, a->nx, a->periodic[0]) ||
            offset_is_far(site / (a->nx + 1) - own->j, a->ny, a->periodic[1]))
            return true;
    }
    return false;
}

bool operator_has_hub(const grid_operator *a) {
    bool found = false;
    work_queue strips = queue_over(a->row_count, ROW_WORK);
#pragma omp parallel reduction(|| : found) if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t k = at.first; k < at.last; k++) {
            const operator_row row = row_stored(a, k);
            if (a->row_unknown[k] >= a->lattice && row_is_hub(a, a->row_unknown[k], &row))
                found = true;
        }
    return found;
}

/* ---- Copies of nodes */

/* What a body's corner takes from, besides a numbered copy. */
enum { SITE_NODE = -1, NO_NODE = -2 };

/* By owned unknown; set for anchors alone. */
typedef struct {
    bool hub;
    int32_t copy[4]; /* for each corner, numbered within the shard of its site */
    int64_t row;     /* its stored row */
} body_corners;

typedef struct {
    hat_space *space;
    body_corners *bodies;
    /* The sites at each body's corners, and the bodies at each site. An entry's value has a bit for
     * each corner at which they meet; a hub is listed at its first alone. */
    compact_matrix sites_of_body, bodies_of_site;
    int32_t
        copies[MOST_SHARDS + 1]; /* the first number in each shard of sites, once all are done */
    bool failed;
} division;

static int64_t corner_site(const grid_operator *a, int64_t owned, int corner) {
    return operator_site(a, a->owned[owned].i + corner % 2, a->owned[owned].j + corner / 2);
}

static void body_sites(const void *job, int32_t owned, accumulator *sum, accumulator *scratch) {
    (void)scratch;
    const division *d = job;
    const grid_operator *a = d->space->a;
    const int64_t unknown = a->lattice + owned;
    body_corners *body = &d->bodies[owned];
    *body = (body_corners){.copy = {NO_NODE, NO_NODE, NO_NODE, NO_NODE}};
    if (a->owned[owned].anchor != unknown || a->state[unknown] != UNKNOWN_FREE)
        return;
    body->row = row_stored_index(a, unknown);
    const operator_row row = row_stored(a, body->row);
    body->hub = row_is_hub(a, unknown, &row);
    for (int corner = 0; corner < (body->hub ? 1 : 4); corner++)
        accumulator_add(sum, (int32_t)corner_site(a, owned, corner), 1 << corner);
}

/* The parts under one hat are the lattice, as number 0, and then the bodies. */
typedef struct {
    int32_t one, other;
    double strength;
} coupling;

typedef struct {
    int32_t *parent;   /* disjoint sets of parts */
    double *stiffness; /* the largest in each set */
    int32_t *copy;     /* of each set */
    coupling *couplings;
    int64_t count, capacity[4];
} part_list;

static bool coupling_add(part_list *parts, coupling c) {
    if (!(c.strength > 0))
        return true;
    if (!ARRAY_RESERVE(parts->couplings, parts->capacity[3], parts->count + 1))
        return false;
    parts->couplings[parts->count] = c;
    parts->count++;
    return true;
}

static double lattice_weight(const grid_operator *a, int64_t unknown, int32_t site) {
    if (a->nodal)
        return unknown == site ? 1 : 0;
    const lattice_hats hats = lattice_hats_of(a, unknown);
    double weight = 0;
    for (int k = 0; k < hats.count; k++)
        if (hats.node[k] == site)
            weight += hats.weight[k];
    return weight;
}

/* Lists the couplings of a body's constant with the parts before it. Its stiffness is the sum of
 * all its couplings, which is its diagonal without what leaks. */
static bool body_couple(const division *d, int32_t site, compact_row bodies, int32_t part,
                        part_list *parts) {
    const grid_operator *a = d->space->a;
    const compact_entry *own = bodies.begin + part - 1, *other = bodies.begin;
    const operator_row row = row_stored(a, d->bodies[own->column].row);
    double with_lattice = 0;
    for (int64_t k = 0; k < row.count; k++) {
        const int64_t owned = row.column[k] - a->lattice;
        if (owned < 0) {
            with_lattice -= row.value[k] * lattice_weight(a, row.column[k], site);
            continue;
        }
        if (owned == own->column) {
            parts->stiffness[part] = row.value[k] - row.sum;
            break;
        }
        while (other->column < owned)
            other++;
        const coupling c = {(int32_t)(other - bodies.begin) + 1, part, -row.value[k]};
        if (other->column == owned && !d->bodies[owned].hub && !coupling_add(parts, c))
            return false;
    }
    return coupling_add(parts, (coupling){0, part, with_lattice});
}

static int coupling_compare(const void *one, const void *other) {
    const coupling *a = one, *b = other;
    if (a->strength != b->strength)
        return a->strength > b->strength ? -1 : 1;
    return a->other != b->other ? a->other - b->other : a->one - b->one;
}

/* The strongest couplings first, as in Kruskal's algorithm. So a soft part joins one stiff set, and
 * is then too weak to bring in another. */
static void parts_join(part_list *parts) {
    if (parts->count > 1)
        qsort(parts->couplings, (size_t)parts->count, sizeof *parts->couplings, coupling_compare);
    for (const coupling *c = parts->couplings; c < parts->couplings + parts->count; c++) {
        const int32_t one = disjoint_find(parts->parent, c->one);
        const int32_t other = disjoint_find(parts->parent, c->other);
        const double softer = fmin(parts->stiffness[one], parts->stiffness[other]);
        if (c->strength < LEAST_COUPLING * softer)
            continue;
        const double stiffer = larger(parts->stiffness[one], parts->stiffness[other]);
        disjoint_join(parts->parent, one, other);
        parts->stiffness[disjoint_find(parts->parent, one)] = stiffer;
    }
}

/* The lattice's set takes the site's own node. Where there is no lattice, the first body's does. */
static void copies_assign(const division *d, int32_t site, compact_row bodies, part_list *parts,
                          int32_t *copies) {
    const uint8_t state = d->space->state[site];
    bool vacant = state == UNKNOWN_UNUSED;
    parts->copy[0] = state == UNKNOWN_FIXED ? NO_NODE : SITE_NODE;
    for (int32_t part = 1; part <= bodies.end - bodies.begin; part++) {
        const compact_entry entry = bodies.begin[part - 1];
        const int32_t set = disjoint_find(parts->parent, part);
        if (set == part && vacant) {
            parts->copy[set] = SITE_NODE;
            vacant = false;
        } else if (set == part) {
            parts->copy[set] = *copies;
            *copies += 1;
        }
        for (int corner = 0; corner < 4; corner++)
            if ((int)entry.value >> corner & 1)
                d->bodies[entry.column].copy[corner] = parts->copy[set];
    }
}

static bool site_divide(const division *d, int32_t site, part_list *parts, int32_t *copies) {
    const compact_row bodies = compact_row_at(&d->bodies_of_site, site);
    const int32_t count = (int32_t)(bodies.end - bodies.begin) + 1;
    if (count <= 1)
        return true;
    if (!ARRAY_RESERVE(parts->parent, parts->capacity[0], count) ||
        !ARRAY_RESERVE(parts->stiffness, parts->capacity[1], count) ||
        !ARRAY_RESERVE(parts->copy, parts->capacity[2], count))
        return false;
    parts->count = 0;
    for (int32_t part = 0; part < count; part++) {
        parts->parent[part] = part;
        parts->stiffness[part] = 0;
    }
    /* A free lattice takes the stiffness of the first body that it joins. */
    if (d->space->state[site] == UNKNOWN_FIXED)
        parts->stiffness[0] = INFINITY;
    for (int32_t part = 1; part < count; part++)
        if (!d->bodies[bodies.begin[part - 1].column].hub &&
            !body_couple(d, site, bodies, part, parts))
            return false;
    parts_join(parts);
    copies_assign(d, site, bodies, parts, copies);
    return true;
}

static void shard_divide(void *self, int shard) {
    division *d = self;
    const sharding sites = d->bodies_of_site.rows;
    part_list parts = {0};
    int32_t copies = 0;
    for (int32_t site = shard_first(sites, shard); site < shard_first(sites, shard + 1); site++) {
        if (!site_divide(d, site, &parts, &copies))
            __atomic_store_n(&d->failed, true, __ATOMIC_RELAXED);
    }
    d->copies[shard + 1] = copies;
    free(parts.parent);
    free(parts.stiffness);
    free(parts.copy);
    free(parts.couplings);
}

/* ---- The interpolation */

/* Rounded so that the four add up to exactly the unknown's part in the function 1. */
static void hats_round(const double hat[4], double one, double weights[4]) {
    int largest = 0;
    double sum = 0;
    for (int corner = 0; corner < 4; corner++) {
        weights[corner] = weight_round(hat[corner]);
        sum += weights[corner];
        largest = fabs(hat[corner]) > fabs(hat[largest]) ? corner : largest;
    }
    weights[largest] += one - sum;
}

static void owned_weights(const void *job, int32_t owned, accumulator *sum, accumulator *scratch) {
    (void)scratch;
    const division *d = job;
    const grid_operator *a = d->space->a;
    if (a->state[a->lattice + owned] != UNKNOWN_FREE)
        return;
    const body_corners *body = &d->bodies[a->owned[owned].anchor - a->lattice];
    double weights[4] = {1, 0, 0, 0};
    if (!body->hub)
        hats_round(a->owned[owned].hat, unknown_one(a, a->lattice + owned), weights);
    for (int corner = 0; corner < 4; corner++) {
        const int32_t copy = body->copy[corner];
        if (copy == NO_NODE)
            continue;
        const int32_t site = (int32_t)corner_site(a, owned, corner);
        const int32_t first_copy = d->copies[site >> d->bodies_of_site.rows.shift];
        accumulator_add(sum, copy == SITE_NODE ? site : first_copy + copy, weights[corner]);
    }
}

static void plain_weights(const void *job, int32_t owned, accumulator *sum, accumulator *scratch) {
    (void)scratch;
    const hat_space *space = job;
    const grid_operator *a = space->a;
    if (a->state[a->lattice + owned] != UNKNOWN_FREE)
        return;
    double weights[4];
    hats_round(a->owned[owned].hat, unknown_one(a, a->lattice + owned), weights);
    for (int corner = 0; corner < 4; corner++) {
        const int64_t site = corner_site(a, owned, corner);
        if (space->state[site] != UNKNOWN_FIXED)
            accumulator_add(sum, (int32_t)site, weights[corner]);
    }
}

static ife_status copies_build(division *d, ife_error *error) {
    hat_space *space = d->space;
    const int32_t owned = (int32_t)(space->a->size - space->a->lattice);
    d->bodies = NEW(body_corners, owned);
    if (!d->bodies)
        return FAIL_MEMORY(error);
    compact_recipe recipe = {.rows = owned, .columns = space->size, .row = body_sites, .job = d};
    TRY(compact_build(recipe, &d->sites_of_body, error));
    TRY(compact_transpose(&d->sites_of_body, &d->bodies_of_site, error));
    const int shards = d->bodies_of_site.rows.count;
    shards_each(shards, shard_divide, d);
    if (d->failed)
        return FAIL_MEMORY(error);
    d->copies[0] = space->size;
    for (int k = 0; k < shards; k++)
        d->copies[k + 1] += d->copies[k];
    space->size = d->copies[shards];
    recipe.columns = space->size;
    recipe.row = owned_weights;
    return compact_build(recipe, &space->owned, error);
}

static ife_status weights_build(hat_space *space, bool copied, ife_error *error) {
    if (!copied) {
        const compact_recipe recipe = {.rows = (int32_t)(space->a->size - space->a->lattice),
                                       .columns = space->size,
                                       .row = plain_weights,
                                       .job = space};
        return compact_build(recipe, &space->owned, error);
    }
    division d = {.space = space};
    const ife_status status = copies_build(&d, error);
    free(d.bodies);
    compact_free(&d.sites_of_body);
    compact_free(&d.bodies_of_site);
    return status;
}

ife_status hat_space_new(const grid_operator *a, bool copied, hat_space *space, ife_error *error) {
    /* Each owned unknown may bring four copies. */
    if (a->lattice + 4 * (a->size - a->lattice) >= INT32_MAX)
        return FAIL(error, IFE_TOO_LARGE, "the grid has too many unknowns for multigrid");
    *space = (hat_space){.a = a, .size = (int32_t)operator_sites(a)};
    space->state = NEW(uint8_t, space->size);
    if (!space->state)
        return FAIL_MEMORY(error);
    work_queue strips = queue_over(space->size, a->slots);
#pragma omp parallel if (strips.count > 1)
    for (queue_cursor at = {0}; queue_take(&strips, &at);)
        for (int64_t site = at.first; site < at.last; site++)
            space->state[site] = site_state(a, site);
    TRY(weights_build(space, copied, error));
    return compact_transpose(&space->owned, &space->owned_transpose, error);
}
