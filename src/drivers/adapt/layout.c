#include "drivers/adapt/layout.h"

#include "base/status.h"
#include "drivers/adapt/start.h"
#include "geometry/topology.h"

enum {
    MOST_POINTS = 1 << 16,
    MOST_EXTRA_LEVELS = 5,
    /* On the last levels that coordinates allow, a cell is only good to a thousandth. */
    SPARE_LEVELS = 4 + MOST_EXTRA_LEVELS,
    FIRST_CORE_LEVEL = 1
};

/* Points are refined from the start below the first exponent, or below the second if the accuracy
 * is finer than `fine_accuracy`. Any that is refined and is below the third gets a core. */
static const double strong_exponent = 0.6, fair_exponent = 0.85, core_exponent = 0.95;
static const double fine_accuracy = 3e-5;
/* A core that is this part of the domain wide would miss all of a source's energy. */
static const double source_reach = 0.28;
/* In leaves: two cores whose points are this far apart cannot touch. */
static const double core_spacing = 3.1;

ife_status layout_start(layout *l, const int64_t cells[2], ife_error *error) {
    if (!model_regrid(&l->model, cells, &l->pool))
        return FAIL_MEMORY(error);
    grid_init(&l->grid, &l->model);
    return IFE_OK;
}

void layout_free(layout *l) {
    refinement_free(&l->tree);
    arena_free(&l->pool);
}

int32_t layout_deepest(const layout *l) {
    const int32_t level = grid_deepest_level(&l->grid) - SPARE_LEVELS;
    return level > 0 ? level : 0;
}

static ife_status allocate_levels(layout *l, ife_error *error) {
    l->levels = ARENA_NEW(&l->pool, int32_t, l->features->point_count);
    l->core_levels = ARENA_NEW(&l->pool, int32_t, l->features->point_count);
    l->fine_rings = ARENA_NEW(&l->pool, bool, l->features->point_count);
    return l->levels && l->core_levels && l->fine_rings ? IFE_OK : FAIL_MEMORY(error);
}

/* At which cells are no larger than a size. */
static int32_t level_for(const layout *l, double size) {
    const double level = ceil(log2(fmax(l->grid.h[0], l->grid.h[1]) / size));
    return (int32_t)fmin(fmax(level, 0), layout_deepest(l));
}

static bool refine_around(layout *l, const double at[2], int32_t levels) {
    double point[2];
    point_on_grid(&l->grid, at, point);
    return refinement_add_around(&l->tree, &l->grid, point, levels);
}

/* ---- Before any solve */

static bool takes_core(const wedge *w) {
    return w->has_modes && w->exponent < core_exponent;
}

/* A core of size r holds a part r^(2 lambda) of the energy, and misses r / model_length of that. */
static int32_t first_level(const layout *l, const singular_point *p) {
    const double accuracy = l->model.accuracy;
    if (p->exponent >= (accuracy < fine_accuracy ? fair_exponent : strong_exponent))
        return 0;
    double size = p->cusp_length;
    for (const wedge *w = p->wedges; w < p->wedges + p->wedge_count; w++) {
        if (takes_core(w))
            size = fmin(size, w->model_length * pow(accuracy, 1 / (1 + 2 * w->exponent)));
        if (takes_core(w) && w->has_source)
            size = fmin(size,
                        source_reach * (l->grid.end[0] - l->grid.origin[0]) * pow(accuracy, 0.25));
    }
    const int32_t level = level_for(l, size);
    return level > FIRST_CORE_LEVEL ? level : FIRST_CORE_LEVEL;
}

/* A cell follows a curve only if it is no larger than its radius of curvature. */
static bool refine_bends(layout *l, const wall_list *walls) {
    enum { SAMPLES = 3 };
    for (const wall *w = walls->items; w < walls->items + walls->count; w++)
        for (int32_t k = 0; k < SAMPLES && w->face->path.terms > 0; k++) {
            double at[2];
            const double t = (k + 0.5) / SAMPLES;
            wall_point(walls->geo, w, t, at, NULL);
            const bool measurable = arc_extent(&w->face->path) > 1e6 * l->grid.noise;
            if (measurable &&
                !refine_around(l, at, level_for(l, 1.5 / fabs(wall_curvature(walls->geo, w, t)))))
                return false;
        }
    return true;
}

static ife_status grade(layout *l, const wall_list *walls, ife_error *error) {
    feature_set *features = l->features;
    TRY(points_find(walls, MOST_POINTS, features, error));
    TRY(necks_find(walls, features, error));
    TRY(allocate_levels(l, error));
    for (int64_t k = 0; k < features->point_count; k++)
        l->levels[k] = first_level(l, &features->points[k]);
    for (const neck *n = features->necks; n < features->necks + features->neck_count; n++)
        if (!refine_around(l, n->at, level_for(l, n->length)))
            return FAIL_MEMORY(error);
    return refine_bends(l, walls) ? IFE_OK : FAIL_MEMORY(error);
}

ife_status layout_grade(layout *l, warning_list *warnings, ife_error *error) {
    geometry *geo = NEW(geometry, 1);
    if (!geo)
        return FAIL_MEMORY(error);
    wall_list walls = {0};
    ife_status status = refinement_add_stated(&l->tree, &l->model, warnings, error);
    if (status == IFE_OK)
        status = geometry_build(&l->model, NULL, false, warnings, geo, error);
    if (status == IFE_OK)
        status = walls_list(geo, &walls, error);
    if (status == IFE_OK)
        status = grade(l, &walls, error);
    walls_free(&walls);
    geometry_free(geo);
    free(geo);
    return status;
}

/* ---- Settling */

static bool is_split_around(const layout *l, const double at[2], int32_t level) {
    double point[2];
    cell_place places[4];
    int8_t periods[4][2];
    point_on_grid(&l->grid, at, point);
    places_around(&l->grid, point, level, places, periods);
    for (int32_t k = 0; k < 4; k++)
        if (places[k].i >= 0 && refinement_splits(&l->tree, places[k]))
            return true;
    return false;
}

/* The twelve places that touch the four around a point. */
static bool split_ring(layout *l, const double at[2], int32_t level) {
    double point[2];
    point_on_grid(&l->grid, at, point);
    const double width = ldexp(1, -level);
    for (int32_t corner = 0; corner < 4; corner++) {
        const double node[2] = {point[0] + (corner & 1 ? width : -width),
                                point[1] + (corner & 2 ? width : -width)};
        cell_place places[4];
        int8_t periods[4][2];
        places_around(&l->grid, node, level, places, periods);
        for (int32_t k = 0; k < 4; k++)
            if (k != 3 - corner && places[k].i >= 0 && !refinement_add(&l->tree, places[k]))
                return false;
    }
    return true;
}

/* Makes the four places around each refined point leaves of one level. */
static ife_status level_points(layout *l, ife_error *error) {
    do {
        refinement_settle(&l->tree);
        for (int64_t k = 0; k < l->features->point_count; k++) {
            const double *at = l->features->points[k].at;
            while (l->levels[k] > 0 && is_split_around(l, at, l->levels[k]))
                l->levels[k]++;
            const bool ring = l->fine_rings[k] && l->levels[k] > 0;
            if (!refine_around(l, at, l->levels[k]) || (ring && !split_ring(l, at, l->levels[k])))
                return FAIL_MEMORY(error);
        }
    } while (refinement_settle(&l->tree) > 0);
    return IFE_OK;
}

static bool wants_core(const layout *l, int64_t k) {
    const singular_point *p = &l->features->points[k];
    bool wants = false;
    for (const wedge *w = p->wedges; w < p->wedges + p->wedge_count; w++)
        wants = wants || takes_core(w);
    return wants && l->levels[k] > 0;
}

static bool is_crowded(const layout *l, int64_t k) {
    const singular_point *points = l->features->points;
    const double reach = ldexp(core_spacing, -l->levels[k]);
    for (int64_t other = 0; other < l->features->point_count; other++) {
        double step[2];
        step_between(&l->grid, points[k].at, points[other].at, step);
        if (other != k && fabs(step[0]) < reach * l->grid.h[0] &&
            fabs(step[1]) < reach * l->grid.h[1] && wants_core(l, other))
            return true;
    }
    /* Nor may it meet itself across a periodic side. */
    return (l->grid.periodic[0] && (double)l->grid.n[0] < reach) ||
           (l->grid.periodic[1] && (double)l->grid.n[1] < reach);
}

static bool is_near_a_point(const layout *l, const geometry *geo, const band_cell *cell) {
    const double centre[2] = {cell_position(&geo->grid, cell, 0, 0.5),
                              cell_position(&geo->grid, cell, 1, 0.5)};
    for (int64_t k = 0; k < l->features->point_count; k++) {
        double step[2];
        step_between(&l->grid, centre, l->features->points[k].at, step);
        if (l->levels[k] > 0 && fabs(step[0]) < 2 * cell->h[0] && fabs(step[1]) < 2 * cell->h[1])
            return true;
    }
    return false;
}

/* Whether it holds a hairpin or a whole inclusion, whose curve keeps to a small part of it. */
static bool holds_a_speck(const geometry *geo, const band_cell *cell) {
    if (!cell->cut || topology_of(&geo->grid, cell, 0).kind != CUT_TOO_SMALL)
        return false;
    ife_interval span[2] = {{1, 0}, {1, 0}};
    for (const cell_face *f = cell->faces; f < cell->faces + cell->inner_face_count; f++)
        for (int32_t axis = 0; axis < 2; axis++)
            span[axis] =
                (ife_interval){fmin(span[axis].low, fmin(f->path.a[axis], f->path.b[axis])),
                               fmax(span[axis].high, fmax(f->path.a[axis], f->path.b[axis]))};
    return fmax(span[0].high - span[0].low, span[1].high - span[1].low) < 0.9;
}

/* Asks for one more level wherever the geometry shows a need. */
static ife_status inspect(layout *l, const geometry *geo, bool *changed, ife_error *error) {
    const int32_t deepest = layout_deepest(l);
    for (const band_cell *cell = geo->cells; cell < geo->cells + geo->cell_count; cell++) {
        if (cell->place.level >= deepest || !holds_a_speck(geo, cell) ||
            is_near_a_point(l, geo, cell))
            continue;
        *changed = true;
        if (!refinement_add(&l->tree, cell->place))
            return FAIL_MEMORY(error);
    }
    for (int64_t k = 0; k < l->features->point_count; k++) {
        const bool wanted = wants_core(l, k);
        const bool fits =
            wanted && !is_crowded(l, k) && core_fits(geo, &l->features->points[k], l->levels[k]);
        l->core_levels[k] = fits ? l->levels[k] : 0;
        if (wanted && !fits && l->levels[k] < deepest) {
            l->levels[k]++;
            *changed = true;
        }
    }
    return IFE_OK;
}

static ife_status find_modes(const layout *l, ife_error *error) {
    for (int64_t k = 0; k < l->features->point_count; k++) {
        const singular_point *p = &l->features->points[k];
        for (wedge *w = p->wedges; l->core_levels[k] > 0 && w < p->wedges + p->wedge_count; w++)
            if (takes_core(w) && w->fan.sectors[0].mode_count == 0 &&
                !fan_find_modes(&w->fan, IFE_MAX_POWER + 1, &l->features->pool))
                return FAIL_MEMORY(error);
    }
    return IFE_OK;
}

ife_status layout_settle(layout *l, ife_error *error) {
    for (bool changed = true; changed;) {
        TRY(level_points(l, error));
        geometry *geo = NEW(geometry, 1);
        if (!geo)
            return FAIL_MEMORY(error);
        warning_list repeated = {0};
        changed = false;
        ife_status status = geometry_build(&l->model, &l->tree, false, &repeated, geo, error);
        if (status == IFE_OK)
            status = inspect(l, geo, &changed, error);
        warning_list_free(&repeated);
        geometry_free(geo);
        free(geo);
        TRY(status);
    }
    return find_modes(l, error);
}

/* ---- Halving */

int32_t layout_extra_levels(const layout *l, int64_t point) {
    const singular_point *p = &l->features->points[point];
    /* Halving a cell may leave a corner's piece of it whole. */
    double at[2];
    point_on_grid(&l->grid, p->at, at);
    const bool on_node = fabs(at[0] - rint(at[0])) + fabs(at[1] - rint(at[1])) <= l->grid.tolerance;
    const int32_t least = !on_node && l->core_levels[point] == 0;
    if (l->levels[point] == 0)
        return least;
    /* Without a core, each level divides the error by 4^lambda; with one, its model's by 2. */
    double needed = 1 + least;
    for (const wedge *w = p->wedges; w < p->wedges + p->wedge_count; w++) {
        if (l->core_levels[point] == 0 || !takes_core(w))
            needed = fmax(needed, ceil(1 / w->exponent));
        else if (isfinite(w->model_length))
            needed = fmax(needed, ceil(3 / (1 + 2 * w->exponent)));
    }
    return (int32_t)fmin(p->wedge_count > 0 ? needed - 1 : 2, MOST_EXTRA_LEVELS);
}

static ife_status start_doubled(const layout *from, layout *l, ife_error *error) {
    TRY(layout_start(l, (const int64_t[]){2 * from->model.nx, 2 * from->model.ny}, error));
    return allocate_levels(l, error);
}

/* A place below the roots, as a grid of twice the cells has it. */
static cell_place on_doubled_grid(cell_place place) {
    const double whole[2] = {floor(2 * place.corner[0]), floor(2 * place.corner[1])};
    return (cell_place){2 * place.i + (int32_t)whole[0],
                        2 * place.j + (int32_t)whole[1],
                        place.level - 1,
                        {2 * place.corner[0] - whole[0], 2 * place.corner[1] - whole[1]}};
}

ife_status layout_halve(const layout *from, layout *l, ife_error *error) {
    TRY(start_doubled(from, l, error));
    for (int64_t k = 0; k < 4 * from->tree.count; k++)
        if (!refinement_add(&l->tree, on_doubled_grid(place_quarter(from->tree.splits[k / 4],
                                                                    (int32_t)(k % 4)))))
            return FAIL_MEMORY(error);
    for (int64_t k = 0; k < l->features->point_count; k++) {
        l->levels[k] = from->levels[k] + layout_extra_levels(from, k);
        l->fine_rings[k] = from->fine_rings[k];
    }
    return IFE_OK;
}

ife_status layout_double(const layout *from, layout *l, ife_error *error) {
    TRY(start_doubled(from, l, error));
    for (const cell_place *split = from->tree.splits; split < from->tree.splits + from->tree.count;
         split++)
        if (split->level > 0 && !refinement_add(&l->tree, on_doubled_grid(*split)))
            return FAIL_MEMORY(error);
    for (int64_t k = 0; k < l->features->point_count; k++) {
        l->levels[k] = from->levels[k] > FIRST_CORE_LEVEL ? from->levels[k] - 1 : from->levels[k];
        l->fine_rings[k] = from->fine_rings[k];
    }
    return IFE_OK;
}
