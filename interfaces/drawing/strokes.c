#include "drawing/strokes.h"

#include "base/memory.h"

/* An affine map of the control points maps the curve, and leaves the weights as they are. */
ife_status stroke_add(stroke_list *list, const bezier *curve, const placement *map,
                      int32_t record) {
    const int64_t first = list->point_count, end = first + curve->degree + 1;
    if (!ARRAY_RESERVE(list->items, list->capacity, list->count + 1) ||
        !ARRAY_RESERVE(list->points, list->point_capacity, end) ||
        !ARRAY_RESERVE(list->weights, list->weight_capacity, end))
        return IFE_NO_MEMORY;
    for (int32_t k = 0; k <= curve->degree; k++) {
        list->points[first + k] = placed(map, curve->points[k]);
        list->weights[first + k] = curve->weights ? curve->weights[k] : 1;
    }
    list->items[list->count++] = (stroke){first, curve->degree, record};
    list->point_count = end;
    return IFE_OK;
}

ife_box strokes_box(const stroke_list *list) {
    ife_box box = EMPTY_BOX;
    for (int64_t i = 0; i < list->point_count; i++)
        box_include(&box, list->points[i]);
    return box;
}

void stroke_list_free(stroke_list *list) {
    free(list->items);
    free(list->points);
    free(list->weights);
}
