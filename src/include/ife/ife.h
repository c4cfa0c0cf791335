/* libife: solves -div(beta grad u) = f, where beta jumps across curves, on a Cartesian grid.
 *
 * Ownership: a handle that comes back through a `**` argument is the caller's, is NULL after a
 * failure, and goes to the matching *_free, which accepts NULL. Strings passed in are copied.
 * A `const char *` that comes back lives as long as its handle.
 *
 * Threads: calls on different handles may run at once, and so may calls that take the same
 * handle as `const`. Results do not depend on the thread count. A process may fork between calls,
 * and may dlclose the library, which stays loaded.
 *
 * Hosts: the library never prints, exits or raises a signal of its own accord, and reads and writes
 * numbers the same way under any locale. It cannot prevent these, of which hosts.md says more:
 * - OpenMP's runtime ends the process if one of its own small allocations fails.
 * - Under `ulimit -v`, OpenBLAS spins for ever if the host itself loads or calls it without room,
 *   or takes the room for a buffer just after the library has checked for it.
 * - A named pipe blocks until its other end is opened, and a callback or plugin may do anything. */
#ifndef IFE_IFE_H
#define IFE_IFE_H

#include <ife/plugin.h>
#include <ife/types.h>

#ifdef __cplusplus
extern "C" {
#endif

IFE_EXPORT const char *ife_version(void);
IFE_EXPORT const char *ife_status_text(ife_status status);

/* ---- Context: the plugins. It must outlive every problem and solution made with it. */

typedef struct ife_context ife_context;

/* Loads the shipped plugins, and those in the folders of IFE_PLUGIN_PATH. */
IFE_EXPORT ife_status ife_context_new(ife_context **context, ife_error *error);
IFE_EXPORT void ife_context_free(ife_context *context);
/* Loads one more shared object, or every one in a folder. */
IFE_EXPORT ife_status ife_context_load(ife_context *context, const char *path, ife_error *error);
IFE_EXPORT int64_t ife_context_plugin_count(const ife_context *context);
/* NULL when the index is out of range. */
IFE_EXPORT const ife_plugin *ife_context_plugin(const ife_context *context, int64_t index);
IFE_EXPORT const char *ife_context_plugin_path(const ife_context *context, int64_t index);

/* ---- Problem: the sections and keys of a problem file, read from one or set in code. */

typedef struct ife_problem ife_problem;

/* A field at n points. dx and dy are NULL unless its gradient is wanted, which happens only for
 * `exact` and a curve's fields. Called from several threads at once. */
typedef void (*ife_field_fn)(void *user, int64_t n, const double *x, const double *y, double *value,
                             double *dx, double *dy);
/* Told of each phase as it starts, and of each iteration; called on the solving thread. */
typedef void (*ife_progress_fn)(void *user, const char *phase);

IFE_EXPORT ife_status ife_problem_new(const ife_context *context, ife_problem **problem,
                                      ife_error *error);
IFE_EXPORT ife_status ife_problem_load(const ife_context *context, const char *path,
                                       ife_problem **problem, ife_error *error);
IFE_EXPORT void ife_problem_free(ife_problem *problem);
/* Sets or replaces a key, as in ("region core", "radius", "0.5") or ("method", "element", "q2").
 * A NULL value removes it; `remove` and `refine` accumulate. Values are checked when the problem is
 * used. */
IFE_EXPORT ife_status ife_problem_set(ife_problem *problem, const char *section, const char *key,
                                      const char *value, ife_error *error);
/* Sets a field key to a callback. `user` must outlive the problem and its solutions. */
IFE_EXPORT ife_status ife_problem_set_field(ife_problem *problem, const char *section,
                                            const char *key, ife_field_fn field, void *user,
                                            ife_error *error);
/* Gives [map NAME] its values in place of a file: `rows` rows of `columns`, the first row on top.
 * They are copied. The map's other keys are set like any section's; setting `file` overrides. */
IFE_EXPORT ife_status ife_problem_set_map(ife_problem *problem, const char *name, int64_t rows,
                                          int64_t columns, const double *values, ife_error *error);
/* Replaces an entry of [parameters], which must exist; those derived from it follow. */
IFE_EXPORT ife_status ife_problem_set_parameter(ife_problem *problem, const char *name,
                                                const char *formula, ife_error *error);

/* Points at which to report u and its gradient. A NULL `ife_probes *` means none. */
typedef struct ife_probes {
    int64_t count;
    const double *x, *y;
} ife_probes;

/* Replaces the problem's own probes. Its solutions report them, before any that a later call is
 * given, and hold them to `accuracy`. `regions` is NULL, or names for each probe the region on
 * whose side it is read, or NULL. */
IFE_EXPORT ife_status ife_problem_set_probes(ife_problem *problem, const ife_probes *probes,
                                             const char *const *regions, ife_error *error);
/* 0, the default, leaves the count to OpenMP and the control group's quota. Limits on threads may
 * lower any count; IFE_THREADS is the one that was granted. */
IFE_EXPORT void ife_problem_set_threads(ife_problem *problem, int32_t threads);
IFE_EXPORT void ife_problem_set_progress(ife_problem *problem, ife_progress_fn progress,
                                         void *user);
/* Checks every key without solving, and gives the grid's size unless `cells` is NULL. */
IFE_EXPORT ife_status ife_problem_validate(const ife_problem *problem, int64_t cells[2],
                                           ife_error *error);

/* ---- Solution. It does not refer to its problem, which may be changed or freed. */

typedef struct ife_solution ife_solution;

IFE_EXPORT ife_status ife_solve(const ife_problem *problem, ife_solution **solution,
                                ife_error *error);
/* Takes the domain as a periodic cell, and ignores sources, given jumps, `exact` and boundary
 * conditions. The solution is the one for a unit mean gradient along x. */
IFE_EXPORT ife_status ife_homogenize(const ife_problem *problem, ife_solution **solution,
                                     ife_error *error);
/* The conductances between the electrodes: the sides, holes and sheets that have `dirichlet`. All
 * other data are taken as zero. The solution is the one with the first electrode at 1. */
IFE_EXPORT ife_status ife_conductance(const ife_problem *problem, ife_solution **solution,
                                      ife_error *error);
IFE_EXPORT void ife_solution_free(ife_solution *solution);

/* Values are only ever appended. */
typedef enum ife_quantity {
    IFE_CELLS_X,
    IFE_CELLS_Y,
    IFE_DEGREE,
    IFE_THREADS,
    IFE_UNKNOWNS,
    IFE_CUT_CELLS,
    IFE_UNRESOLVED_CELLS,
    IFE_ITERATIONS,
    IFE_RESIDUAL,
    IFE_SECONDS_GEOMETRY,
    IFE_SECONDS_ASSEMBLY,
    IFE_SECONDS_SOLVE,
    IFE_SECONDS_ERRORS,
    IFE_SECONDS_TOTAL,
    IFE_ERROR_L2, /* the six errors need `exact` in every material */
    IFE_ERROR_H1,
    IFE_ERROR_MAX,
    IFE_INTERPOLATION_L2,
    IFE_INTERPOLATION_H1,
    IFE_INTERPOLATION_MAX,
    IFE_FLUX_LEFT, /* what leaves through a side */
    IFE_FLUX_RIGHT,
    IFE_FLUX_BOTTOM,
    IFE_FLUX_TOP,
    IFE_FLUX_REMOVED, /* needs `remove` */
    IFE_SOURCE,       /* sources less flux jumps, integrated: what the fluxes sum to */
    IFE_ENERGY,
    IFE_TENSOR_XX, /* this and the bounds come from ife_homogenize */
    IFE_TENSOR_XY,
    IFE_TENSOR_YX,
    IFE_TENSOR_YY,
    IFE_VOIGT_XX,
    IFE_VOIGT_XY,
    IFE_VOIGT_YY,
    IFE_REUSS_XX,
    IFE_REUSS_XY,
    IFE_REUSS_YY,
    IFE_LEAVES,          /* of the refined cells' quadtrees */
    IFE_LEVELS,          /* how often the smallest cell was halved */
    IFE_ACCURACY_ASKED,  /* this and the next need `accuracy` */
    IFE_ACCURACY_REACHED /* 1 or 0; a solve that falls short still returns IFE_OK */
} ife_quantity;

/* NaN when this solution has no such quantity. Counts are exact. */
IFE_EXPORT double ife_solution_get(const ife_solution *solution, ife_quantity quantity);

typedef enum ife_label { IFE_LABEL_ELEMENT, IFE_LABEL_SCHEME, IFE_LABEL_SOLVER } ife_label;

IFE_EXPORT const char *ife_solution_label(const ife_solution *solution, ife_label label);

/* Measured over what later regions leave visible. */
typedef enum ife_region_quantity {
    IFE_REGION_AREA,
    IFE_REGION_PERIMETER, /* along other materials, not along the domain's sides */
    IFE_REGION_MEAN,      /* of u; NaN when the area is zero */
    IFE_REGION_VOLUME     /* of the body of revolution; NaN unless axisymmetric */
} ife_region_quantity;

/* Region 0 is the background; the others follow in the problem's order. */
IFE_EXPORT int64_t ife_solution_region_count(const ife_solution *solution);
IFE_EXPORT const char *ife_solution_region_name(const ife_solution *solution, int64_t region);
IFE_EXPORT double ife_solution_region_get(const ife_solution *solution, int64_t region,
                                          ife_region_quantity quantity);

/* Surfaces are the holes and the sheets, in the problem's order. */
typedef enum ife_surface_quantity {
    IFE_SURFACE_FLUX,   /* what leaves the domain through it */
    IFE_SURFACE_LENGTH, /* of what the domain touches; a sheet's two sides count as one */
    IFE_SURFACE_MEAN,   /* of u; this and the next two are NaN when the length is zero */
    IFE_SURFACE_MIN,
    IFE_SURFACE_MAX
} ife_surface_quantity;

IFE_EXPORT int64_t ife_solution_surface_count(const ife_solution *solution);
IFE_EXPORT const char *ife_solution_surface_name(const ife_solution *solution, int64_t surface);
IFE_EXPORT double ife_solution_surface_get(const ife_solution *solution, int64_t surface,
                                           ife_surface_quantity quantity);

/* There are none unless the solution came from ife_conductance. */
IFE_EXPORT int64_t ife_solution_electrode_count(const ife_solution *solution);
IFE_EXPORT const char *ife_solution_electrode_name(const ife_solution *solution, int64_t electrode);
/* What flows in through electrode i when j is at 1 and the rest are at 0. */
IFE_EXPORT double ife_solution_conductance(const ife_solution *solution, int64_t i, int64_t j);

typedef struct ife_reading {
    double x, y, u, gradient[2];
} ife_reading;

/* Of the problem's own probes; NULL when the index is out of range. */
IFE_EXPORT const ife_reading *ife_solution_probe(const ife_solution *solution, int64_t index);

/* What `accuracy` estimates. Values are only ever appended. */
typedef enum ife_estimated {
    IFE_ESTIMATED_ENERGY,
    IFE_ESTIMATED_FLUX,        /* index: left, right, bottom, top, removed, and then the surfaces */
    IFE_ESTIMATED_MEAN,        /* index: a region */
    IFE_ESTIMATED_PROBE,       /* index: one of the problem's own probes */
    IFE_ESTIMATED_TENSOR,      /* the largest over its entries */
    IFE_ESTIMATED_CONDUCTANCE, /* the largest over its finite entries */
    IFE_ESTIMATED_SURFACE      /* index: a surface; the largest over its mean, min and max */
} ife_estimated;

/* An estimate of a result's absolute error. It is infinite when the result is, or when nothing
 * bounds it; NaN without `accuracy`, or when there is no such result. */
IFE_EXPORT double ife_solution_estimate(const ife_solution *solution, ife_estimated what,
                                        int64_t index);
/* Where and why `accuracy` was not reached; NULL if it was, or was not asked for. */
IFE_EXPORT const char *ife_solution_shortfall(const ife_solution *solution);

IFE_EXPORT int64_t ife_solution_warning_count(const ife_solution *solution);
IFE_EXPORT const char *ife_solution_warning(const ife_solution *solution, int64_t index);

/* u at n points, and its gradient unless dx and dy are NULL. A point outside the domain is an
 * error. A point on an interface takes one of its two sides. */
IFE_EXPORT ife_status ife_solution_evaluate(const ife_solution *solution, int64_t n,
                                            const double *x, const double *y, double *u, double *dx,
                                            double *dy, ife_error *error);

/* ---- Checks. A check that does not hold is a finding in the report, not a failed call. */

typedef struct ife_report ife_report;

typedef enum ife_verdict { IFE_PASSED, IFE_NOT_PASSED, IFE_ADVICE } ife_verdict;

typedef struct ife_finding {
    const char *name;
    const char *note; /* where the worst value arose, or what to do; may be empty */
    double value;
    double limit; /* NaN when there is none */
    ife_verdict verdict;
} ife_finding;

/* Cut-cell quadrature against GSL's, the shape functions' identities, and mesh-size advice. */
IFE_EXPORT ife_status ife_check(const ife_problem *problem, ife_report **report, ife_error *error);
/* The conformance suite, on a shared object or on the name of a loaded plugin. */
IFE_EXPORT ife_status ife_verify(ife_context *context, const char *plugin, ife_report **report,
                                 ife_error *error);
IFE_EXPORT bool ife_report_passed(const ife_report *report);
IFE_EXPORT int64_t ife_report_count(const ife_report *report);
/* NULL when the index is out of range. */
IFE_EXPORT const ife_finding *ife_report_finding(const ife_report *report, int64_t index);
IFE_EXPORT void ife_report_free(ife_report *report);

/* ---- Study: the figures of many solutions, which themselves are not kept. */

typedef struct ife_study ife_study;

/* A quantity of one run, judged against the two next coarser grids of its series. */
typedef struct ife_estimate {
    const char *name; /* "energy", "flux left", "mean NAME" or "probe 1" */
    const char *note; /* why a number is missing, or in doubt; may be empty */
    double value;
    double error;        /* estimates |value - limit|, with a safety factor; or NaN */
    double extrapolated; /* Richardson's; NaN unless three grids converge monotonically */
    double rate;         /* as observed; or NaN */
} ife_estimate;

/* The probes are copied. */
IFE_EXPORT ife_status ife_study_new(const ife_probes *probes, ife_study **study, ife_error *error);
IFE_EXPORT void ife_study_free(ife_study *study);
/* A series is a set of runs that differ only in their grids. This starts the next, labelled with
 * a parameter and its value unless both are NULL. A study of one series need not call it. */
IFE_EXPORT ife_status ife_study_start_series(ife_study *study, const char *parameter,
                                             const char *value, ife_error *error);
/* Adds a run. Every run must have the regions of the first. */
IFE_EXPORT ife_status ife_study_add(ife_study *study, const ife_solution *solution,
                                    ife_error *error);
IFE_EXPORT int64_t ife_study_run_count(const ife_study *study);
/* These three give NaN when there is no such run or number. */
IFE_EXPORT double ife_study_get(const ife_study *study, int64_t run, ife_quantity quantity);
/* The p of quantity ~ h^p, from this run and the one before it in its series. */
IFE_EXPORT double ife_study_rate(const ife_study *study, int64_t run, ife_quantity quantity);
/* The same by least squares, over its series up to this run. */
IFE_EXPORT double ife_study_fitted_rate(const ife_study *study, int64_t run, ife_quantity quantity);
/* For one of the IFE_SECONDS quantities, against the run with the fewest threads that has the same
 * method, grid and parameter; and that over the ratio of their threads. NaN unless the
 * counts differ. */
IFE_EXPORT double ife_study_speedup(const ife_study *study, int64_t run, ife_quantity seconds);
IFE_EXPORT double ife_study_efficiency(const ife_study *study, int64_t run, ife_quantity seconds);
/* NULL when there is no such run or label. */
IFE_EXPORT const char *ife_study_label(const ife_study *study, int64_t run, ife_label label);
/* Counts from index 0 through the energy, the fluxes, the regions' means and the probes.
 * Returns false when the run or the index is out of range. */
IFE_EXPORT bool ife_study_estimate(const ife_study *study, int64_t run, int64_t index,
                                   ife_estimate *estimate);

/* ---- JSON, as the command prints it. The text goes back to free(), and is NULL on failure. */

IFE_EXPORT ife_status ife_solution_json(const ife_solution *solution, const ife_probes *probes,
                                        char **text, ife_error *error);
IFE_EXPORT ife_status ife_study_json(const ife_study *study, char **text, ife_error *error);
IFE_EXPORT ife_status ife_report_json(const ife_report *report, char **text, ife_error *error);
IFE_EXPORT ife_status ife_context_json(const ife_context *context, char **text, ife_error *error);

/* ---- Files. The extension picks the format. A file is written whole or not at all. */

/* .vtu, .png, .svg, .pdf, .csv, .npy, .mtx or .json; only the last has the probes. */
IFE_EXPORT ife_status ife_solution_write(const ife_solution *solution, const ife_probes *probes,
                                         const char *path, ife_error *error);

/* What a picture shows. It may gain members at its end. */
typedef struct ife_view {
    uint32_t size; /* sizeof(ife_view) */
    ife_box box;   /* the part of the domain; all zeros for the whole */
    bool cells;    /* draws the cells, refined ones included */
} ife_view;

/* As ife_solution_write. Only pictures heed the view, which may be NULL. */
IFE_EXPORT ife_status ife_solution_write_view(const ife_solution *solution,
                                              const ife_probes *probes, const ife_view *view,
                                              const char *path, ife_error *error);
/* .png, .svg, .pdf, .csv or .json. */
IFE_EXPORT ife_status ife_study_write(const ife_study *study, const char *path, ife_error *error);

typedef enum ife_output_kind { IFE_OUTPUT_SOLUTION, IFE_OUTPUT_STUDY } ife_output_kind;

/* For use before a long solve. Refuses, as IFE_BAD_INPUT, an unknown extension, a place that
 * cannot be written, and any file that the problem reads. */
IFE_EXPORT ife_status ife_output_validate(const ife_problem *problem, ife_output_kind kind,
                                          const char *path, ife_error *error);

#ifdef __cplusplus
}
#endif
#endif
