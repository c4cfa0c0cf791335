/* Gathering the walls' ends into vertices, and keeping those where more happens than a wall going
 * on. */
#include "features/features.h"

#include "base/status.h"
#include "features/wedges.h"

/* A smaller kink between two like arms changes the exponent by under a hundredth. */
static const double least_kink = 0.03;

/* Ends are sorted along a slanted line, which no row or column of them follows. */
static const double slant = 0.6180339887498949;

typedef struct {
    double key, at[2]; /* in grid coordinates */
    int64_t wall;
    int32_t end;
    bool taken;
} wall_end;

static int compare_ends(const void *left, const void *right) {
    const wall_end *p = left, *q = right;
    if (p->key != q->key)
        return p->key < q->key ? -1 : 1;
    return p->wall != q->wall ? (p->wall > q->wall) - (p->wall < q->wall) : p->end - q->end;
}

/* In cells: ends that snapping may have parted by this much are one vertex. */
static double vertex_reach(const grid *g) {
    return 64 * g->tolerance;
}

static int64_t list_ends(const wall_list *walls, wall_end *ends) {
    const grid *g = &walls->geo->grid;
    int64_t count = 0;
    for (int64_t k = 0; k < walls->count; k++) {
        const wall *w = &walls->items[k];
        const arc *path = &w->face->path;
        for (int32_t end = 0; end < 2 && arc_extent(path) * w->cell->size > vertex_reach(g);
             end++) {
            wall_end *e = &ends[count++];
            *e = (wall_end){.wall = k, .end = end};
            for (int32_t axis = 0; axis < 2; axis++) {
                e->at[axis] = cell_to_grid(w->cell, axis, (end ? path->b : path->a)[axis]);
                if (g->periodic[axis] && e->at[axis] > (double)g->n[axis] - vertex_reach(g))
                    e->at[axis] -= (double)g->n[axis];
            }
            e->key = e->at[0] + slant * e->at[1];
        }
    }
    qsort(ends, (size_t)count, sizeof *ends, compare_ends);
    return count;
}

/* Takes the ends that meet end `first`. Gives up those beyond MOST_ARMS. */
static void gather(const wall_list *walls, wall_end *ends, int64_t count, int64_t first,
                   vertex *v) {
    const grid *g = &walls->geo->grid;
    const double reach = 2 * vertex_reach(g);
    v->count = 0;
    v->on_seam = false;
    for (int32_t axis = 0; axis < 2; axis++) {
        v->at[axis] = grid_position(g, axis, 0, ends[first].at[axis]);
        v->on_seam |= g->periodic[axis] && ends[first].at[axis] < reach;
    }
    for (wall_end *e = ends + first; e < ends + count && e->key - ends[first].key <= 2 * reach;
         e++) {
        if (e->taken || fabs(e->at[0] - ends[first].at[0]) > reach ||
            fabs(e->at[1] - ends[first].at[1]) > reach)
            continue;
        e->taken = true;
        if (v->count < MOST_ARMS)
            v->arms[v->count++] = (arm){.wall = &walls->items[e->wall], .end = e->end};
    }
}

/* Whether two arms are one smooth wall, with nothing in its data that could change abruptly. */
static bool goes_on(const geometry *geo, const vertex *v, const arm *p, const arm *q) {
    const wall *a = p->wall, *b = q->wall;
    const bool reversed = p->end == q->end;
    if (a->face->boundary != b->face->boundary || a->face->contact != b->face->contact ||
        a->right != (reversed ? b->left : b->right) || a->left != (reversed ? b->right : b->left))
        return false;
    double point[2], s[2], t[2];
    wall_point(geo, a, p->end, point, s);
    wall_point(geo, b, q->end, point, t);
    const double along = (reversed ? -1 : 1) * (s[0] * t[0] + s[1] * t[1]);
    if (!(fabs(s[0] * t[1] - s[1] * t[0]) <= least_kink * along))
        return false;
    if (a->face->boundary == NO_BOUNDARY)
        return true;
    const boundary_condition *c = &geo->model->boundaries[a->face->boundary].condition;
    const double *h = geo->grid.h, near = 1e-6;
    const ife_box around = {{v->at[0] - near * h[0], v->at[0] + near * h[0]},
                            {v->at[1] - near * h[1], v->at[1] + near * h[1]}};
    if (c->kind == CONDITION_DIRICHLET)
        return !v->on_seam && field_is_smooth(&c->value, &around);
    return field_is_smooth(&c->transfer, &around);
}

/* Along a sheet, each side goes on by itself. */
static bool is_plain(const geometry *geo, const vertex *v) {
    if (v->count != 2 && !(v->count == 4 && v->arms[0].wall->face->twinned))
        return false;
    for (int32_t k = 0; k < v->count; k++) {
        bool continued = false;
        for (int32_t other = 0; other < v->count && !continued; other++)
            continued = other != k && goes_on(geo, v, &v->arms[k], &v->arms[other]);
        if (!continued)
            return false;
        if (v->count == 2)
            break;
    }
    return true;
}

static ife_status examine(const wall_list *walls, wall_end *ends, int64_t count, int64_t most,
                          feature_set *features, ife_error *error) {
    vertex v;
    int64_t candidates = 0;
    /* The first pass only counts. */
    for (int32_t pass = 0; pass < 2; pass++) {
        const int64_t stride = 1 + candidates / most;
        int64_t seen = 0;
        for (int64_t k = 0; k < count; k++) {
            if (ends[k].taken)
                continue;
            gather(walls, ends, count, k, &v);
            if (is_plain(walls->geo, &v))
                continue;
            if (pass == 0)
                candidates++;
            else if (seen++ % stride == 0)
                TRY(vertex_examine(walls->geo, &v, features, error));
        }
        for (int64_t k = 0; k < count; k++)
            ends[k].taken = false;
        features->unexamined = (double)stride - 1;
    }
    return IFE_OK;
}

ife_status points_find(const wall_list *walls, int64_t most, feature_set *features,
                       ife_error *error) {
    wall_end *ends = NEW(wall_end, 2 * walls->count);
    if (!ends)
        return FAIL_MEMORY(error);
    const ife_status status = examine(walls, ends, list_ends(walls, ends), most, features, error);
    free(ends);
    return status;
}

void features_free(feature_set *features) {
    free(features->points);
    free(features->necks);
    arena_free(&features->pool);
}

const char *point_kind(const singular_point *p) {
    if (isfinite(p->cusp_length))
        return "point where two curves touch";
    const wedge *worst = p->wedges;
    for (const wedge *w = p->wedges; w < p->wedges + p->wedge_count; w++)
        worst = w->exponent < worst->exponent ? w : worst;
    if (p->wedge_count == 0 || worst->fan.count > (worst->fan.closed ? 2 : 1))
        return "junction";
    const double width = worst->fan.sectors[0].width;
    if (!worst->fan.closed && width > 1.95 * M_PI)
        return "tip";
    return fabs(width - M_PI) < least_kink ? "change of condition" : "corner";
}
