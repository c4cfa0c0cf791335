/* A drawing as a heap of Bezier curves, in no order or direction. */
#ifndef DRAWING_STROKES_H
#define DRAWING_STROKES_H

#include "outline/bezier.h"

enum { MOST_STROKES = 1 << 20 };

typedef struct {
    int64_t first; /* of its control points */
    int32_t degree;
    int32_t record; /* the entity that drew it */
} stroke;

/* Starts zeroed. */
typedef struct {
    stroke *items;
    int64_t count, capacity;
    point *points;
    double *weights;
    int64_t point_count, point_capacity, weight_capacity;
} stroke_list;

/* Takes p to origin + p.x x + p.y y. */
typedef struct {
    point x, y, origin;
} placement;

#define IN_PLACE ((placement){{1, 0}, {0, 1}, {0, 0}})

static inline point placed_vector(const placement *map, point v) {
    return plus(scaled(map->x, v.x), scaled(map->y, v.y));
}

static inline point placed(const placement *map, point p) {
    return plus(map->origin, placed_vector(map, p));
}

/* `inner` first, and then `outer`. */
static inline placement placement_within(const placement *outer, const placement *inner) {
    return (placement){placed_vector(outer, inner->x), placed_vector(outer, inner->y),
                       placed(outer, inner->origin)};
}

/* Adds a placed copy. Fails only for lack of memory. */
ife_status stroke_add(stroke_list *list, const bezier *curve, const placement *map, int32_t record);

/* Good until the next stroke is added. */
static inline bezier stroke_curve(const stroke_list *list, int64_t k) {
    const stroke *s = &list->items[k];
    return (bezier){list->points + s->first, list->weights + s->first, s->degree};
}

/* Holds the control points. */
ife_box strokes_box(const stroke_list *list);

void stroke_list_free(stroke_list *list);

#endif
