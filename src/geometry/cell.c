#include "geometry/cell.h"

#include <math.h>

band_cell cell_at(const grid *g, cell_place place) {
    const double size = place.level ? ldexp(1, -place.level) : 1;
    return (band_cell){.place = place, .size = size, .h = {size * g->h[0], size * g->h[1]}};
}

/* Of a rectangle, and of its two triangles. */
static const cell_patch whole_patches[2][2] = {
    {{.lower = {.a = {0, 0}, .b = {1, 0}}, .upper = {.a = {0, 1}, .b = {1, 1}}}},
    {{.lower = {.a = {0, 0}, .b = {1, 0}}, .upper = {.a = {0, 0}, .b = {1, 1}}},
     {.lower = {.a = {0, 0}, .b = {1, 1}}, .upper = {.a = {0, 1}, .b = {1, 1}}, .piece = 1}}};

static const edge_span whole_spans[2][EDGE_COUNT] = {
    {{0, 1, 0, 0}, {0, 1, 0, 0}, {0, 1, 0, 0}, {0, 1, 0, 0}},
    {{0, 1, 1, 0}, {0, 1, 0, 0}, {0, 1, 0, 0}, {0, 1, 1, 0}, {0, 1, 0, 0}, {0, 1, 1, 0}}};

void cell_make_whole(band_cell *cell, bool triangles, int32_t label, cell_piece pieces[2]) {
    cell->piece_count = cell->patch_count = 1 + triangles;
    cell->pieces = pieces;
    cell->patches = whole_patches[triangles];
    cell->spans = whole_spans[triangles];
    pieces[0] = (cell_piece){.material = label, .part = 0};
    pieces[1] = (cell_piece){.material = label, .part = 1};
    for (int32_t edge = 0; edge <= EDGE_COUNT; edge++)
        cell->span_start[edge] = triangles || edge < EDGE_DIAGONAL ? edge : EDGE_DIAGONAL;
}

/* Across the arc rather than vertically, as a steep one is near what lies far above it. */
static double distance_beyond(const arc *path, double s, double t, double side) {
    double at[2], tangent[2];
    arc_evaluate(path, arc_locate(path, 0, s, 0, 1), at, tangent);
    const double beyond = side * (t - at[1]);
    if (beyond <= 0)
        return 0;
    const double end = side > 0 ? fmax(path->a[1], path->b[1]) : fmin(path->a[1], path->b[1]);
    const double level = fabs(tangent[0]) / (fabs(tangent[0]) + fabs(tangent[1]) + 1e-300);
    return fmax(side * (t - end), fmax(beyond * level, 1e-300));
}

int32_t cell_piece_at(const band_cell *cell, int32_t part, double s, double t, double *distance) {
    int32_t piece = 0;
    double nearest = INFINITY;
    for (int32_t k = 0; k < cell->patch_count && nearest > 0; k++) {
        const cell_patch *p = &cell->patches[k];
        double away = fmax(fmax(p->lower.a[0] - s, s - p->lower.b[0]), 0);
        if (away >= nearest || (part >= 0 && cell->pieces[p->piece].part != part))
            continue;
        away += fmax(distance_beyond(&p->lower, s, t, -1), distance_beyond(&p->upper, s, t, 1));
        if (away < nearest) {
            nearest = away;
            piece = p->piece;
        }
    }
    if (distance)
        *distance = nearest;
    return piece;
}
