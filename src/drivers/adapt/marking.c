/* The cells with the largest shares of the difference are taken until little of it is left
 * (Doerfler, SIAM J. Numer. Anal. 33, 1996). */
#include "drivers/adapt/marking.h"

#include "base/status.h"

enum { MOST_LEVELS_A_PASS = 6 };

/* Each pass aims this far under what is allowed, so that the next is the last. */
static const double aim = 0.3;
/* A smaller share than this may be no more than the echo of the others' errors. */
static const double least_left = 1e-4;
/* With this part of the grid's cells refined, a finer grid is cheaper than their leaves. */
static const double most_refined = 0.7;

typedef struct {
    layout *layout;
    const ife_solution *coarse;
    const difference_map *map;
    const verdict *verdict;
    double *wants; /* per cell: by what factor its error should fall; over 1 marks it */
} marking;

typedef struct {
    double share;
    int64_t slot;
} ranked_cell;

static int compare_shares(const void *left, const void *right) {
    const ranked_cell *p = left, *q = right;
    return p->share != q->share ? (p->share < q->share) - (p->share > q->share)
                                : (p->slot > q->slot) - (p->slot < q->slot);
}

/* The energy weighs each material by its beta, as fluxes do. Values of u count alike in all. */
static void rank_cells(const marking *job, ranked_cell *ranked) {
    const double *excess = job->verdict->excess;
    const double of_values = fmax(excess[IFE_ESTIMATED_MEAN],
                                  fmax(excess[IFE_ESTIMATED_PROBE], excess[IFE_ESTIMATED_SURFACE]));
    double energy = 0, slope = 0;
    for (const cell_difference *c = job->map->cells; c < job->map->cells + job->map->count; c++) {
        energy += c->energy;
        slope += c->slope;
    }
    for (int64_t k = 0; k < job->map->count; k++) {
        const cell_difference *c = &job->map->cells[k];
        ranked[k] =
            (ranked_cell){(energy > 0 ? job->verdict->worst * c->energy / energy : 0) +
                              (slope > 0 && of_values > 1 ? of_values * c->slope / slope : 0),
                          k};
    }
    qsort(ranked, (size_t)job->map->count, sizeof *ranked, compare_shares);
}

static void want_largest(const marking *job, const ranked_cell *ranked) {
    double left = 0;
    for (int64_t k = 0; k < job->map->count; k++)
        left += ranked[k].share;
    /* There is no use in leaving less than halving does of the rest. */
    const double target = fmax(aim, left * fmax(least_left, pow(4, -job->coarse->ref.degree)));
    int64_t count = 0;
    for (; count < job->map->count && left > target; count++)
        left -= ranked[count].share;
    for (int64_t k = 0; k < count; k++)
        job->wants[ranked[k].slot] = fmax(2, ranked[k].share * sqrt((double)count) / aim);
}

static void want(const marking *job, const cell_difference *cell, double factor) {
    double *known = &job->wants[cell - job->map->cells];
    *known = fmax(*known, factor);
}

static bool exceeds(const marking *job, ife_estimated what, int64_t index) {
    const double estimate = job->coarse->estimates.errors[what][index];
    return isfinite(estimate) && estimate > job->verdict->allowed[what];
}

/* A value at a point, or a flux that ends at one, also has the error of the cell that it is in. */
static void want_local(const marking *job) {
    const ife_solution *s = job->coarse;
    const double *allowed = job->verdict->allowed;
    for (int64_t k = 0; k < s->model->probe_count; k++) {
        const cell_difference *cell = difference_at(job->map, s, s->read_at[k]);
        if (cell && exceeds(job, IFE_ESTIMATED_PROBE, k))
            want(job, cell, sqrt(cell->slope) / (aim * allowed[IFE_ESTIMATED_PROBE]));
    }
    for (int64_t index = 0; index < s->geo.cell_count; index++)
        for (int32_t k = 0; k < s->geo.cells[index].face_count; k++) {
            const int32_t surface = s->geo.cells[index].faces[k].boundary - SIDE_COUNT;
            const cell_difference *cell = &job->map->cells[index];
            if (surface >= 0 && exceeds(job, IFE_ESTIMATED_SURFACE, surface))
                want(job, cell, sqrt(cell->slope) / allowed[IFE_ESTIMATED_SURFACE]);
        }
    for (int64_t k = 0; k < job->layout->features->point_count; k++) {
        const singular_point *p = &job->layout->features->points[k];
        if (!p->shares_flux || p->infinite || job->verdict->excess[IFE_ESTIMATED_FLUX] <= 1)
            continue;
        cell_difference *cells[4];
        for (int32_t n = cells_at_point(job->layout, s, job->map, k, cells) - 1; n >= 0; n--)
            want(job, cells[n],
                 fmin(job->verdict->excess[IFE_ESTIMATED_FLUX],
                      sqrt(cells[n]->energy * cells[n]->beta) / allowed[IFE_ESTIMATED_FLUX]) /
                     aim);
    }
}

/* Around a point the error falls at a known rate, so several levels can be taken at once. */
static void deepen_points(const marking *job) {
    layout *l = job->layout;
    for (int64_t k = 0; k < l->features->point_count; k++) {
        const singular_point *p = &l->features->points[k];
        cell_difference *cells[4];
        double factor = 0;
        int32_t level = l->levels[k];
        const int32_t count = cells_at_point(l, job->coarse, job->map, k, cells);
        for (int32_t n = 0; n < count; n++) {
            factor = fmax(factor, job->wants[cells[n] - job->map->cells]);
            level = cells[n]->place.level > level ? cells[n]->place.level : level;
        }
        const bool was_wanted = factor > 1;
        /* The leaves that touch a core look the same at every depth, so depth hardly helps them. */
        if (factor > 1 && l->core_levels[k] > 0 && !l->fine_rings[k]) {
            l->fine_rings[k] = true;
            factor = 0;
            for (int32_t n = 0; n < count; n++)
                job->wants[cells[n] - job->map->cells] = 0;
        }
        /* A core's model can be wrong by more than shows in the core. */
        for (const wedge *w = p->wedges; l->core_levels[k] > 0 && w < p->wedges + p->wedge_count;
             w++)
            if (isfinite(w->model_length) || (w->has_source && was_wanted))
                factor = fmax(factor, 2);
        if (!(factor > 1))
            continue;
        /* A point that was left alone so far may be about to get a core. */
        const double rate = l->core_levels[k] > 0 || (l->levels[k] == 0 && p->exponent < 1)
                                ? 6
                                : 2 * fmin(p->exponent, p->shares_flux ? 1 : 2);
        const double more = fmin(ceil(log2(factor) / rate), MOST_LEVELS_A_PASS);
        l->levels[k] = (int32_t)fmax(l->levels[k], fmin(level + more, layout_deepest(l)));
    }
}

static bool split_wanted(const marking *job, marking_outcome *outcome) {
    layout *l = job->layout;
    double roots = 0, refined = 0;
    for (int64_t k = 0; k < job->map->count; k++) {
        const cell_difference *c = &job->map->cells[k];
        const bool wanted = job->wants[k] > 1 && c->place.level < layout_deepest(l);
        if (!c->present)
            continue;
        const double area = ldexp(1, -2 * c->place.level);
        roots += area;
        refined += wanted || c->place.level > 0 ? area : 0;
        if (wanted && !refinement_add(&l->tree, c->place))
            return false;
    }
    outcome->everywhere = refined >= most_refined * roots;
    return true;
}

ife_status marking_apply(layout *l, const ife_solution *coarse, const difference_map *map,
                         const verdict *v, marking_outcome *outcome, ife_error *error) {
    const marking job = {l, coarse, map, v, NEW(double, map->count)};
    ranked_cell *ranked = NEW(ranked_cell, map->count);
    bool done = job.wants && ranked;
    if (done) {
        rank_cells(&job, ranked);
        const band_cell worst = cell_at(&l->grid, map->cells[ranked[0].slot].place);
        *outcome = (marking_outcome){
            {cell_position(&l->grid, &worst, 0, 0.5), cell_position(&l->grid, &worst, 1, 0.5)},
            .too_deep = worst.place.level >= layout_deepest(l)};
        want_largest(&job, ranked);
        want_local(&job);
        deepen_points(&job);
        done = split_wanted(&job, outcome);
    }
    free(job.wants);
    free(ranked);
    return done ? IFE_OK : FAIL_MEMORY(error);
}
