#include "geometry/pieces/meeting.h"

#include <math.h>

/* Merges the two slabs' columns of patches: the one that ends lower is left behind. */
bool meeting_next(meeting *m) {
    const slab *slabs = m->set->slabs;
    const cell_patch *patches = m->set->patches;
    if (m->slab > 0) {
        if (patches[m->left].upper.b[1] <= patches[m->right].upper.a[1])
            m->left++;
        else
            m->right++;
    }
    if (m->slab == 0 || m->left == slabs[m->slab].first || m->right == slabs[m->slab + 1].first) {
        m->slab++;
        if (m->slab >= m->set->count)
            return false;
        m->left = slabs[m->slab - 1].first;
        m->right = slabs[m->slab].first;
    }
    m->from = fmax(patches[m->left].lower.b[1], patches[m->right].lower.a[1]);
    m->to = fmin(patches[m->left].upper.b[1], patches[m->right].upper.a[1]);
    return true;
}

/* A divider never ends within a meeting, since it is prolonged; so the middle decides. */
bool meeting_is_divided(const meeting *m) {
    int32_t divider = DIVIDER_NONE;
    slabs_wall_stretch(m->set, m->slab, 0.5 * (m->from + m->to), m->to, &divider);
    return divider != DIVIDER_NONE;
}
