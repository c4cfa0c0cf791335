/* A problem with every key checked, every formula compiled and every plugin created.
 * It does not refer to the ife_problem that it came from, and is read-only once built. */
#ifndef PROBLEM_MODEL_H
#define PROBLEM_MODEL_H

#include "base/text.h"
#include "formula/map.h"
#include "problem/field.h"

#include <ife/curve.h>
#include <ife/element.h>
#include <ife/ife.h>

enum { MAX_MATERIALS = 60000, MAX_CELLS_A_SIDE = 1 << 30 };

/* The first entries of the table of boundaries. */
typedef enum { SIDE_LEFT, SIDE_RIGHT, SIDE_BOTTOM, SIDE_TOP, SIDE_REMOVED, SIDE_COUNT } side_id;

enum { NO_BOUNDARY = -1 };

typedef enum { BOUNDARY_SIDE, BOUNDARY_HOLE, BOUNDARY_SHEET } boundary_kind;

typedef enum {
    CONDITION_NEUMANN, /* insulated when the value is absent */
    CONDITION_DIRICHLET,
    CONDITION_ROBIN,
    CONDITION_FLOATING, /* one unknown potential; the value is the total inflow */
    CONDITION_PERIODIC
} condition_kind;

typedef struct {
    condition_kind kind;
    ife_field value;    /* g, q or the ambient value */
    ife_field transfer; /* Robin's h */
} boundary_condition;

/* Where the domain ends: a side, or a surface, which is a hole's outline or a sheet. */
typedef struct {
    const char *name;   /* UTF-8 */
    const char *origin; /* starts a message: "coax.ini:17: hole core" */
    boundary_kind kind;
    boundary_condition condition;
    int64_t point_count; /* of a sheet */
    const double (*points)[2];
} boundary;

/* Material 0 is the background; the others are the regions'. */
typedef struct {
    const char *name;   /* UTF-8 */
    const char *origin; /* starts a message: "circle.ini:17: region core" */
    bool tensor;
    ife_field beta[3]; /* xx, xy, yy; only the first unless `tensor` */
    ife_field source, exact;
    ife_field value_jump, flux_jump, contact_resistance;
} material;

/* The closed curve of a region or a hole. A label says what fills an area: it is a material's
 * index, or material_count plus the index of the boundary that surrounds a void. */
typedef struct {
    const char *origin;
    const ife_curve *curve;
    const void *self;
    bool outside; /* it covers what lies outside the curve */
    int32_t label;
} closed_curve;

/* Cells are halved this many times around a point. */
typedef struct {
    double at[2];
    int32_t levels;
    const char *origin;
} refine_request;

/* A point at which u is reported. */
typedef struct {
    double at[2];
    int32_t material; /* on whose side it is read; -1 when none was named */
} probe_point;

/* Cells [i0, i1) x [j0, j1), inside the grid. */
typedef struct {
    int64_t i0, i1, j0, j1;
} cell_range;

typedef enum {
    SCHEME_SYMMETRIC,
    SCHEME_INCOMPLETE,
    SCHEME_NONSYMMETRIC,
    SCHEME_GALERKIN
} scheme_id;
typedef enum { SOLVER_AUTO, SOLVER_CHOLMOD, SOLVER_UMFPACK, SOLVER_MULTIGRID } solver_id;

extern const char *const side_names[SIDE_COUNT];
extern const char *const scheme_names[4];
extern const char *const solver_names[4];

typedef struct data_file {
    const char *path;
    const struct data_file *next;
} data_file;

typedef enum {
    MODEL_AS_STATED,
    /* Periodic both ways, with no source, given jump or `exact`. Surfaces are insulated, unless
     * they float. */
    MODEL_PERIODIC_CELL,
    /* Every condition keeps its kind, and all data are zero. */
    MODEL_ELECTRODES
} model_purpose;

typedef struct {
    const char *origin;          /* the file's path, or "problem" */
    const data_file *data_files; /* that its maps and plugins read */
    ife_box domain;
    int64_t nx, ny;
    model_purpose purpose;
    bool periodic[2];
    bool axisymmetric; /* when x starts at 0, the left side is the axis and is insulated */
    bool has_exact;    /* every material has one */
    int64_t removed_count;
    const cell_range *removed;
    int64_t refine_count;
    const refine_request *refine;
    int32_t map_count, material_count, boundary_count, outline_count;
    formula_map *maps;
    map_set straddled_maps; /* those of the data that have seams inside cells; see seams.h */
    const material *materials;
    const boundary *boundaries;   /* the sides, and then the surfaces in the problem's order */
    const closed_curve *outlines; /* in the problem's order: a later one covers an earlier */
    const int32_t *rank; /* per label: its place in that order, from 0 for the background */
    int64_t probe_count;
    const probe_point *probes;

    const ife_element *element;
    const void *element_self;
    bool element_stated;
    scheme_id scheme;
    solver_id solver;
    int32_t threads;  /* 0 leaves it to OpenMP */
    double penalty;   /* S; NaN when not given */
    double tolerance; /* 1e-10 when not given */
    double accuracy;  /* 0 when not asked for */
    ife_progress_fn progress;
    void *progress_user;

    struct model_storage *storage;
} model;

static inline bool label_is_void(const model *m, int32_t label) {
    return label >= m->material_count;
}

static inline int32_t boundary_label(const model *m, int32_t index) {
    return m->material_count + index;
}

static inline bool model_has_surfaces(const model *m) {
    return m->boundary_count > SIDE_COUNT;
}

static inline condition_kind condition_on(const model *m, int32_t index) {
    return m->boundaries[index].condition.kind;
}

ife_status model_build(const ife_problem *problem, model_purpose purpose, model **result,
                       warning_list *warnings, ife_error *error);
/* The same, with another element in place of the default unless that is NULL. */
ife_status model_build_with(const ife_problem *problem, model_purpose purpose, const char *element,
                            model **result, warning_list *warnings, ife_error *error);
void model_free(model *m);

#endif
