/* Element plugins. An element gives its polynomials and unknowns on uncut cells as data, and
 * builds its functions on cut cells; ife/kit.h has ready constructions for those.
 *
 * Cell coordinates (s, t) run over [0, 1]^2. Lengths, normals, weights and beta are physical.
 * Every slot is called from several threads at once, and must not change `self`.
 *
 * ife_reference, ife_cut and ife_cut_basis may gain members at their ends. Each starts with its
 * size in the running library, for a plugin that must also work with an older one. */
#ifndef IFE_ELEMENT_H
#define IFE_ELEMENT_H

#include <ife/plugin.h>

#ifdef __cplusplus
extern "C" {
#endif

enum {
    IFE_MAX_POWER = 6, /* of either coordinate */
    IFE_MAX_TERMS = (IFE_MAX_POWER + 1) * (IFE_MAX_POWER + 1),
    IFE_MAX_FUNCTIONS = 64 /* on one cell; more than any space of these polynomials needs */
};

/* The sum of c[i][j] a^i b^j, in coordinates (a, b) that its use states. */
typedef struct ife_polynomial {
    double c[IFE_MAX_POWER + 1][IFE_MAX_POWER + 1];
} ife_polynomial;

/* An unknown: the mean of u over a segment, or its value at a point when `to` is `from`.
 * Those on a cell's vertices and edges are shared with its neighbours. */
typedef struct ife_unknown {
    double from[2], to[2];
} ife_unknown;

typedef enum ife_shape {
    IFE_RECTANGLE = 1,
    /* Stated on the triangle (0,0), (1,0), (1,1); a half turn about the centre gives the other. */
    IFE_TRIANGLE = 2
} ife_shape;

/* The element on an uncut cell. The library inverts it into shape functions. */
typedef struct ife_reference {
    uint32_t size;
    ife_shape shape;
    int32_t degree; /* every polynomial of this total degree is in the space */
    int32_t count;  /* of polynomials, and of unknowns */
    ife_polynomial polynomials[IFE_MAX_FUNCTIONS]; /* in cell coordinates */
    ife_unknown unknowns[IFE_MAX_FUNCTIONS];
    /* A piece that has a polynomial of its own (see `immerse`) has every term up to `degree`, and
     * also the terms a^i b^j marked here, in the piece's own frame. */
    bool piece_terms[IFE_MAX_POWER + 1][IFE_MAX_POWER + 1];
} ife_reference;

/* Points in cell coordinates. On an arc, the unit normal points from piece 0 into piece 1. */
typedef struct ife_rule {
    int64_t count;
    const double *s, *t, *weight;
    const double *nx, *ny; /* NULL on an area */
} ife_rule;

/* Affine coordinates: (a, b) = axes ((s, t) - origin). */
typedef struct ife_frame {
    double origin[2];
    double axes[2][2];
} ife_frame;

/* The arc at one point, with the problem's data there. */
typedef struct ife_arc_point {
    double at[2];      /* cell coordinates */
    double normal[2];  /* from piece 0 into piece 1 */
    double beta[2][3]; /* per piece: xx, xy, yy */
    double flux_jump;  /* beta du/dn on piece 1, less that on piece 0 */
} ife_arc_point;

/* Part of an unknown: its fraction of the whole (for a point value, 0 or 1), and its segment or
 * point. */
struct ife_share {
    double fraction;
    ife_unknown part;
};

/* A rectangle or triangle that one smooth arc cuts into two pieces, as the paper assumes. */
typedef struct ife_cut {
    uint32_t size;
    double hx, hy;          /* the cell's sides */
    ife_rule area[2], arc;  /* exact for products of the element's polynomials */
    ife_frame frame[2];     /* each maps its piece onto about [-1, 1]^2, however thin it is */
    double ends[2][2];      /* of the arc and its chord: the paper's D and E */
    double value_jump[2];   /* at those ends: u on piece 1, less u on piece 0 */
    ife_arc_point midway;   /* projects onto the chord's midpoint */
    ife_arc_point parallel; /* has the chord's normal */
    int32_t count;          /* of the element's unknowns, as they stand on this cell or triangle */
    const ife_polynomial *standard;     /* the uncut shape functions, in cell coordinates */
    const struct ife_share (*share)[2]; /* share[i][k] is the part of unknown i on piece k */
} ife_cut;

/* The functions on a cut cell. It arrives zeroed, with both frames set to cell coordinates. */
typedef struct ife_cut_basis {
    uint32_t size;
    int32_t count;
    ife_frame frame[2];
    ife_polynomial functions[IFE_MAX_FUNCTIONS][2]; /* per piece, in its frame */
    /* Added to u: carries the given jumps, and has zero unknowns. Left zero where there are
     * jumps, it declines the cell. */
    ife_polynomial lift[2];
} ife_cut_basis;

typedef enum ife_coupling {
    /* One function per unknown, shared with the neighbours, under the paper's schemes. */
    IFE_SHARED = 1,
    /* The cell owns its functions, and every edge of it is coupled weakly. The first must be 1;
     * the library orthogonalises the others. */
    IFE_OWNED = 2
} ife_coupling;

typedef struct ife_element {
    ife_plugin head;

    /* Fills a zeroed reference element. Required. */
    void (*describe)(const void *self, ife_reference *reference);

    ife_coupling coupling;

    /* Builds the immersed functions, or returns false to decline this cell. Optional.
     * Where it is absent or declines, and in cells outside the paper's hypotheses, each connected
     * piece owns a polynomial of its own, and the jump conditions are imposed weakly. */
    bool (*immerse)(const void *self, const ife_cut *cut, ife_cut_basis *basis);
} ife_element;

#ifdef __cplusplus
}
#endif
#endif
