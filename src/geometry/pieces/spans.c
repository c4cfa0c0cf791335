#include "geometry/pieces/spans.h"

#include <assert.h>
#include <math.h>

/* How far along the edge its spans have come. */
static double spans_end(const partition *p, int32_t edge) {
    const int32_t *start = p->cell->span_start;
    return start[edge + 1] > start[edge] ? p->work->spans[start[edge + 1] - 1].to : 0;
}

/* Extends the edge's spans as far as `to`. */
static void add_span(const partition *p, int32_t edge, double to, int32_t piece, int32_t divider) {
    const double from = spans_end(p, edge);
    if (to <= from)
        return;
    assert(p->work->spans);
    int32_t *end = &p->cell->span_start[edge + 1];
    edge_span *last = from > 0 ? &p->work->spans[*end - 1] : NULL;
    if (last && last->piece == piece && last->divider == divider) {
        last->to = to;
        return;
    }
    assert(*end < p->work->span_capacity);
    p->work->spans[*end] = (edge_span){from, to, piece, divider};
    *end += 1;
}

/* Along the left or the right. */
static void find_upright_spans(const partition *p, int32_t edge) {
    const slab_set *set = p->set;
    const bool left = edge == EDGE_LEFT;
    const slab *sl = &set->slabs[left ? 0 : set->count - 1];
    for (const cell_patch *patch = set->patches + sl->first; patch < set->patches + sl[1].first;
         patch++) {
        const double top = fmin(left ? patch->upper.a[1] : patch->upper.b[1], 1);
        while (spans_end(p, edge) < top) {
            int32_t divider = DIVIDER_NONE;
            const double to =
                slabs_wall_stretch(set, left ? 0 : set->count, spans_end(p, edge), top, &divider);
            add_span(p, edge, to, patch->piece, divider);
        }
    }
}

/* Along the bottom, the top, or either side of the diagonal. */
static void find_spans_by_slabs(const partition *p, int32_t edge) {
    const slab_set *set = p->set;
    for (const slab *sl = set->slabs; sl < set->slabs + set->count; sl++) {
        const int32_t touching[] = {sl->first, sl[1].first - 1, sl->upper - 1, sl->upper};
        const int32_t k = touching[edge - EDGE_BOTTOM];
        if (k < sl->first || k >= sl[1].first)
            continue;
        int32_t divider = DIVIDER_NONE;
        if (edge < EDGE_DIAGONAL)
            divider = edge == EDGE_BOTTOM ? sl->floor_divider : set->dividers[k];
        add_span(p, edge, sl[1].from, set->patches[k].piece, divider);
    }
}

void spans_find(const partition *p) {
    for (int32_t edge = 0; edge < EDGE_COUNT; edge++) {
        p->cell->span_start[edge + 1] = p->cell->span_start[edge];
        if (edge <= EDGE_RIGHT)
            find_upright_spans(p, edge);
        else if (edge < EDGE_DIAGONAL || p->in->geo->triangles)
            find_spans_by_slabs(p, edge);
    }
}
