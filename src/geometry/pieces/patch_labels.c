#include "geometry/pieces/patch_labels.h"

#include "base/disjoint.h"
#include "base/status.h"
#include "geometry/pieces/meeting.h"

#include <assert.h>
#include <math.h>

/* In tolerances: two patches that meet along less than this may only seem to, through round-off. */
static const double plain_meeting = 16;

/* The middle of a patch is about its height times the cosine of its slope from the arcs. */
static void find_room(const partition *p) {
    const slab_set *set = p->set;
    for (const slab *sl = set->slabs; sl < set->slabs + set->count; sl++) {
        const double width = sl[1].from - sl->from, s = sl->from + 0.5 * width;
        for (int32_t k = sl->first; k < sl[1].first; k++) {
            const cell_patch *patch = &set->patches[k];
            const double low = arc_height(&patch->lower, s), high = arc_height(&patch->upper, s);
            const double rise = fmax(fabs(patch->lower.b[1] - patch->lower.a[1]),
                                     fabs(patch->upper.b[1] - patch->upper.a[1]));
            const double room = fmin(width, (high - low) * width / (width + rise));
            p->work->labels[k] =
                (patch_label){{.part = k >= sl->upper}, room, {s, 0.5 * (low + high)}};
            p->work->parent[k] = k;
        }
    }
}

/* Joins patches that plainly continue one another, so that each chain of them needs one question
 * of the curves, asked where it has the most room. */
static void join_chains(const partition *p) {
    const double tolerance = p->fine.tolerance;
    for (meeting m = {.set = p->set}; meeting_next(&m);) {
        const cell_patch *left = &p->set->patches[m.left], *right = &p->set->patches[m.right];
        if (!p->set->slabs[m.slab].walled && m.to - m.from > plain_meeting * tolerance &&
            fabs(left->lower.b[1] - right->lower.a[1]) <= tolerance &&
            fabs(left->upper.b[1] - right->upper.a[1]) <= tolerance)
            disjoint_join(p->work->parent, m.left, m.right);
    }
    for (int32_t k = 0; k < p->set->patch_count; k++) {
        patch_label *best = &p->work->labels[disjoint_find(p->work->parent, k)];
        if (p->work->labels[k].room > best->room)
            *best = p->work->labels[k];
    }
}

/* That of the latest outline that covers the point. */
static ife_status label_at(const partition *p, const double at[2], int32_t *found,
                           ife_error *error) {
    const partition_input *in = p->in;
    const int32_t *rank = in->geo->model->rank;
    *found = in->base;
    for (int32_t k = in->arc_count - 1; k >= 0; k--) {
        const shape *sh = &in->geo->shapes[in->arcs[k].shape];
        if (!sh->outline || (k > 0 && in->arcs[k - 1].shape == in->arcs[k].shape))
            continue;
        if (rank[sh->outline->label] <= rank[*found])
            break;
        bool covers = false;
        TRY(shape_covers(sh, cell_to_grid(p->cell, 0, at[0]), cell_to_grid(p->cell, 1, at[1]),
                         &covers, error));
        if (covers)
            *found = sh->outline->label;
    }
    return IFE_OK;
}

ife_status patch_labels_find(const partition *p, ife_error *error) {
    patch_label *labels = p->work->labels;
    find_room(p);
    join_chains(p);
    for (int32_t k = 0; k < p->set->patch_count; k++) {
        const int32_t first = disjoint_find(p->work->parent, k);
        assert(first <= k);
        if (first == k)
            TRY(label_at(p, labels[k].at, &labels[k].piece.material, error));
        else
            labels[k].piece.material = labels[first].piece.material;
        p->cell->cut |= labels[k].piece.material != labels[0].piece.material;
    }
    return IFE_OK;
}
