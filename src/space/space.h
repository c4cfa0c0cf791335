/* The discrete space: which functions live on each cell of the band, and their numbers. */
#ifndef SPACE_SPACE_H
#define SPACE_SPACE_H

#include "geometry/geometry.h"
#include "geometry/rule.h"
#include "geometry/topology.h"
#include "space/reference.h"

enum { BILINEAR_TERMS = 3 };

typedef struct {
    double bilinear[BILINEAR_TERMS]; /* its coefficient in the projections of s, t and s t */
    double energy;
} function_record;

/* What making a body orthogonal has found. Nothing in it depends on a leaf's level or place. */
typedef struct {
    double volume; /* over the square of the cell's `size` */
    function_record functions[];
} body_record;

/* Pieces that share one set of functions: an uncut part, an immersed part, or a single piece. */
typedef struct {
    int32_t count; /* of functions; a lift, if any, follows them as one more row of each basis */
    int32_t part;
    int32_t piece_count, pieces[2];
    bool owned; /* its unknowns are its own, and its first function is 1 */
    bool lifted;
    bool framed;   /* owned, and of one piece: polynomials in a frame that fits it */
    bool diagonal; /* owned: the record's energies are all of its own block */
    bool whole;    /* a whole rectangle, whose functions depend on nothing but a constant beta */
    int64_t first; /* owned: the number of its first unknown */
    const body_record *record; /* owned; in a core, only its first body has one */
    const core_piece *core;    /* owned, but with the other bodies of that core; or NULL */
} body;

typedef struct {
    int32_t body;
    basis functions;
} piece_space;

typedef struct {
    int32_t body_count;
    /* Uncut, with the element's own functions and no unknown across a periodic side: it is
     * integrated in bulk, with the cells outside the band. */
    bool plain;
    cut_kind kind;
    double contrast; /* of beta across an arc whose cell shares its unknowns */
    body *bodies;    /* all plain cells have the same two arrays */
    piece_space *pieces;
} cell_space;

typedef struct {
    const model *model;
    const reference_cell *ref;
    const geometry *geo;
    const core_piece *cores; /* per piece of the band; NULL when there are none */
    int32_t core_count;
    cell_space *cells;     /* as geo->cells */
    int64_t lattice, size; /* see solver/operator.h */
    /* Per boundary: the unknown that is its potential, if it floats; otherwise -1. */
    int64_t *potentials;
    cell_space plain;
    arena pool;
} space;

/* `sp` arrives with its first five members set. The caller calls space_free, after a failure too.
 */
ife_status space_build(space *sp, ife_error *error);
void space_free(space *sp);

static inline const body *space_body(const space *sp, int64_t cell, int32_t piece) {
    return &sp->cells[cell].bodies[sp->cells[cell].pieces[piece].body];
}

/* One function of a body, in the global numbering. */
typedef struct {
    int64_t index;
    int8_t wrap[2]; /* how many periods on from that unknown it stands; 0 unless `one` */
    bool one;       /* its coefficient in the function 1 */
} local_unknown;

void body_unknowns(const space *sp, const band_cell *cell, const body *b, local_unknown *unknowns);

/* Any cell or leaf of the domain, in the band or not. Filled in place, and not to be copied. */
typedef struct {
    const band_cell *cell;
    const cell_space *space;
    band_cell whole;
    cell_piece pieces[2];
} cell_view;

/* Of the band's cell `index`; or if that is -1, of the grid's cell (i, j), which is not in the
 * band. */
void space_view(const space *sp, int64_t index, int64_t i, int64_t j, cell_view *view);

/* Plain cells [first, last) of one row, all of one material. */
typedef struct {
    int64_t j, first, last;
    int32_t material;
    const band_cell *start; /* its first cell, which is always in the band */
    int64_t next_band;      /* private */
} plain_run;

plain_run plain_run_start(const space *sp, int64_t j);
/* Moves to the row's next run; false when there is none. */
bool plain_run_next(const space *sp, plain_run *run);

typedef ife_status (*run_visitor)(void *user, void *scratch, const plain_run *run,
                                  ife_error *error);

/* Visits every run, for work that adds to the lattice: the even rows in parallel, and then the odd
 * ones. So no two threads share a grid line, and every sum has one order. */
ife_status plain_runs_scatter(const space *sp, run_visitor visit, void *user, size_t scratch_size,
                              ife_error *error);

#endif
