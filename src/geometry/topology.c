#include "geometry/topology.h"

#include "geometry/rule.h"

#include <math.h>

/* A cell with more borders than this holds detail that no polynomial on it resolves. */
enum { MOST_PAIRS = 16 };

/* Angles, in radians, through which the normal may turn within a cell. */
static const double largest_kink =
    0.35; /* 20 degrees, at joints: a polygon that stands for a curve */
static const double largest_turn = 1.05; /* 60 degrees in all: a radius of about a cell */
static const double tight_turn = 1.5;    /* within arcs: nearly a quarter of a circle in one cell */
static const double hairpin = 2.6;       /* 150 degrees in all: the border comes back on itself */

/* In tolerances: the direction of a shorter face is mostly noise. */
static const double least_directed = 1e3;

/* The faces between two pieces, or between a piece and a boundary, by the directions of its normal.
 */
typedef struct {
    int32_t low, high;   /* the pieces; -1 - k stands for boundary k */
    double first[2];     /* the normal from which angles are measured */
    ife_interval angles; /* that it takes */
    double smooth_turn;  /* how much of that is within arcs, and not at their joints */
} border;

/* Samples the normal at the ends and the middle of a bent face, and once on a straight one. */
static void border_add(border *b, const band_cell *cell, const cell_face *face) {
    const double sign = face->piece == b->high ? -1 : 1;
    const int32_t samples = face->path.terms > 0 ? 3 : 1;
    double before = 0;
    for (int32_t k = 0; k < samples; k++) {
        double at[2], n[2];
        face_normal(cell, &face->path, 0.5 * k, at, n);
        if (b->first[0] == 0 && b->first[1] == 0) {
            b->first[0] = sign * n[0];
            b->first[1] = sign * n[1];
        }
        const double angle = atan2(sign * (b->first[0] * n[1] - b->first[1] * n[0]),
                                   sign * (b->first[0] * n[0] + b->first[1] * n[1]));
        b->angles = (ife_interval){fmin(b->angles.low, angle), fmax(b->angles.high, angle)};
        if (k > 0)
            b->smooth_turn += fabs(remainder(angle - before, 2 * M_PI));
        before = angle;
    }
}

static cut_kind border_kind(const border *b) {
    const double turn = b->angles.high - b->angles.low;
    if (turn > hairpin || b->smooth_turn > tight_turn)
        return CUT_TOO_SMALL;
    return turn > largest_turn || turn - b->smooth_turn > largest_kink ? CUT_CORNER : CUT_SMOOTH;
}

/* How many different boundaries they lie on. */
static int32_t boundaries_among(const border *borders, int32_t count) {
    int32_t found = 0;
    for (int32_t k = 0; k < count; k++) {
        bool first = borders[k].low < 0;
        for (int32_t earlier = 0; earlier < k; earlier++)
            first = first && borders[earlier].low != borders[k].low;
        found += first;
    }
    return found;
}

static cut_kind judge_borders(const grid *g, const band_cell *cell, int32_t part, int32_t pieces) {
    border borders[MOST_PAIRS];
    int32_t count = 0;
    for (const cell_face *f = cell->faces; f < cell->faces + cell->inner_face_count; f++) {
        if (f->edge != EDGE_NONE || cell->pieces[f->piece].part != part)
            continue;
        const int32_t other = f->other_cell < 0 ? -1 - f->boundary : f->other_piece;
        const int32_t low = f->piece < other ? f->piece : other, high = f->piece + other - low;
        int32_t k = 0;
        while (k < count && (borders[k].low != low || borders[k].high != high))
            k++;
        if (k == MOST_PAIRS)
            return CUT_TOO_SMALL;
        if (k == count)
            borders[count++] = (border){.low = low, .high = high};
        if (arc_extent(&f->path) > least_directed * cell_precision(g, cell).tolerance)
            border_add(&borders[k], cell, f);
    }
    /* Pieces and boundaries are the vertices of a graph whose edges are the borders. With as many
     * edges as vertices it has a ring. Pieces in a ring, or with no border, meet at a point. */
    if (count == 0)
        return pieces > 1 ? CUT_CORNER : CUT_NONE;
    cut_kind kind = count >= pieces + boundaries_among(borders, count) ? CUT_CORNER : CUT_SMOOTH;
    for (int32_t k = 0; k < count; k++) {
        const cut_kind own = border_kind(&borders[k]);
        if (own > kind)
            kind = own;
    }
    return kind;
}

/* The edges of a rectangle and of each triangle, anticlockwise; the first `rising` of them run
 * the way that their coordinate rises. */
static const struct {
    int32_t count, rising;
    edge_id edges[4];
} rims[3] = {{4, 2, {EDGE_BOTTOM, EDGE_RIGHT, EDGE_TOP, EDGE_LEFT}},
             {3, 2, {EDGE_BOTTOM, EDGE_RIGHT, EDGE_DIAGONAL}},
             {3, 1, {EDGE_DIAGONAL_ABOVE, EDGE_TOP, EDGE_LEFT}}};

/* Counts the points where the rim passes from one piece to another, and gives the first two. */
static int32_t find_ends(const band_cell *cell, int32_t rim, double ends[2][2]) {
    int32_t count = 0;
    const int32_t last_edge = rims[rim].edges[rims[rim].count - 1];
    int32_t piece = cell->spans[cell->span_start[last_edge]].piece;
    for (int32_t e = 0; e < rims[rim].count; e++) {
        const int32_t edge = rims[rim].edges[e];
        const int32_t first = cell->span_start[edge], n = cell->span_start[edge + 1] - first;
        const bool rises = e < rims[rim].rising;
        for (int32_t k = 0; k < n; k++) {
            const edge_span *span = &cell->spans[first + (rises ? k : n - 1 - k)];
            if (span->piece == piece)
                continue;
            if (count < 2)
                edge_point(edge, rises ? span->from : span->to, ends[count]);
            count++;
            piece = span->piece;
        }
    }
    return count;
}

static bool on_one_edge(const double p[2], const double q[2], bool triangles) {
    for (int32_t axis = 0; axis < 2; axis++)
        if (p[axis] == q[axis] && (p[axis] == 0 || p[axis] == 1))
            return true;
    return triangles && p[0] == p[1] && q[0] == q[1];
}

cut_topology topology_of(const grid *g, const band_cell *cell, int32_t part) {
    cut_topology result = {.kind = CUT_NONE};
    int32_t pieces = 0;
    for (int32_t k = 0; k < cell->piece_count; k++) {
        if (cell->pieces[k].part != part)
            continue;
        if (pieces < 2)
            result.pieces[pieces] = k;
        pieces++;
    }
    if (pieces == 0 || (pieces == 1 && !cell->apart))
        return result;
    result.kind = judge_borders(g, cell, part, pieces);
    const bool triangles = cell->span_start[EDGE_COUNT] > cell->span_start[EDGE_DIAGONAL];
    if (result.kind == CUT_SMOOTH && pieces == 2 && !cell->apart &&
        cell->pieces[result.pieces[0]].material != cell->pieces[result.pieces[1]].material &&
        find_ends(cell, triangles ? 1 + part : 0, result.ends) == 2 &&
        !on_one_edge(result.ends[0], result.ends[1], triangles))
        result.kind = CUT_SIMPLE;
    return result;
}
