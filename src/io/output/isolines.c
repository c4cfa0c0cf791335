#include "io/output/isolines.h"

#include <math.h>
#include <string.h>

/* Side s of a square runs from corner s to corner s + 1. A curve enters by a side that runs from
 * below the level to above it, and leaves by one that runs the other way. */
static const int32_t CORNER[5][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
static const int32_t ACROSS[4][2] = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}};

static double corner(const contour_lattice *l, int32_t i, int32_t j, int k) {
    return l->values[(int64_t)(j + CORNER[k][1]) * l->columns + i + CORNER[k][0]];
}

static bool is_square(const contour_lattice *l, int32_t i, int32_t j) {
    return i >= 0 && j >= 0 && i < l->columns - 1 && j < l->rows - 1 &&
           !isnan(corner(l, i, j, 0) + corner(l, i, j, 1) + corner(l, i, j, 2) +
                  corner(l, i, j, 3));
}

static bool enters(const contour_lattice *l, int32_t i, int32_t j, int side, double level) {
    return corner(l, i, j, side) < level && corner(l, i, j, side + 1) >= level;
}

static void pen_to_side(const contour_lattice *l, int32_t i, int32_t j, int side, double level,
                        pen *p, void (*draw)(pen *, double, double)) {
    const double from = corner(l, i, j, side);
    const double t = (level - from) / (corner(l, i, j, side + 1) - from);
    const double x = i + (1 - t) * CORNER[side][0] + t * CORNER[side + 1][0];
    const double y = j + (1 - t) * CORNER[side][1] + t * CORNER[side + 1][1];
    draw(p, l->frame.left + l->frame.width * x / (l->columns - 1),
         l->frame.top + l->frame.height * y / (l->rows - 1));
}

/* Until the curve ends, or meets a part that is already drawn. */
static void follow(const contour_lattice *l, int32_t i, int32_t j, int side, double level, pen *p) {
    for (bool first = true; is_square(l, i, j); first = false) {
        uint8_t *mark = &l->marks[(int64_t)j * l->columns + i];
        if (*mark & 1 << side)
            return;
        *mark |= (uint8_t)(1 << side);
        if (first)
            pen_to_side(l, i, j, side, level, p, pen_move);
        do
            side = (side + 1) % 4;
        while (corner(l, i, j, side + 1) >= level);
        pen_to_side(l, i, j, side, level, p, pen_line);
        i += ACROSS[side][0];
        j += ACROSS[side][1];
        side = (side + 2) % 4;
    }
}

void contour_trace(const contour_lattice *l, double level, pen *p) {
    memset(l->marks, 0, (size_t)l->columns * (size_t)l->rows);
    /* Open curves go first, from their ends, so that none is drawn in pieces. */
    for (int closed = 0; closed < 2; closed++)
        for (int32_t j = 0; j < l->rows - 1; j++)
            for (int32_t i = 0; i < l->columns - 1; i++) {
                int above = 0;
                for (int k = 0; k < 4; k++)
                    above += corner(l, i, j, k) >= level;
                for (int side = 0; above % 4 && side < 4; side++)
                    if (enters(l, i, j, side, level) &&
                        (closed || !is_square(l, i + ACROSS[side][0], j + ACROSS[side][1])))
                        follow(l, i, j, side, level, p);
            }
    pen_lift(p);
}
