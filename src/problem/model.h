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

typedef enum { SIDE_LEFT, SIDE_RIGHT, SIDE_BOTTOM, SIDE_TOP, SIDE_REMOVED, SIDE_COUNT } side_id;

typedef enum {
    CONDITION_NEUMANN, /* insulated when the value is absent */
    CONDITION_DIRICHLET,
    CONDITION_ROBIN,
    CONDITION_PERIODIC
} condition_kind;

typedef struct {
    condition_kind kind;
    ife_field value;    /* g, q or the ambient value */
    ife_field transfer; /* Robin's h */
} side_condition;

/* Material 0 is the background, and has no curve. */
typedef struct {
    const char *name;   /* UTF-8 */
    const char *origin; /* starts a message: "circle.ini:17: region core" */
    const ife_curve *curve;
    const void *curve_self;
    bool tensor;
    ife_field beta[3]; /* xx, xy, yy; only the first unless `tensor` */
    ife_field source, exact;
    ife_field value_jump, flux_jump, contact_resistance;
} material;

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

typedef struct {
    const char *origin;          /* the file's path, or "problem" */
    const data_file *data_files; /* that its maps and plugins read */
    int32_t map_count;
    formula_map *maps;
    ife_box domain;
    int64_t nx, ny;
    bool periodic[2];
    bool axisymmetric; /* when x starts at 0, the left side is the axis and is insulated */
    int64_t removed_count;
    const cell_range *removed;
    int32_t material_count;
    const material *materials;
    bool has_exact; /* every material has one */
    side_condition sides[SIDE_COUNT];

    const ife_element *element;
    const void *element_self;
    scheme_id scheme;
    double penalty; /* S; NaN when not given */
    solver_id solver;
    double tolerance; /* 1e-10 when not given */
    int32_t threads;  /* 0 leaves it to OpenMP */
    ife_progress_fn progress;
    void *progress_user;

    struct model_storage *storage;
} model;

typedef enum {
    MODEL_AS_STATED,
    /* Periodic both ways, with no source, given jump or `exact`, and insulated holes. */
    MODEL_PERIODIC_CELL
} model_purpose;

ife_status model_build(const ife_problem *problem, model_purpose purpose, model **result,
                       warning_list *warnings, ife_error *error);
void model_free(model *m);

#endif
