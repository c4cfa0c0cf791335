/* The places where polynomials converge slowly, found from the geometry and the conditions:
 * corners, junctions, tips and changes of condition, and narrow gaps between curves. */
#ifndef FEATURES_FEATURES_H
#define FEATURES_FEATURES_H

#include "features/modes.h"
#include "features/walls.h"

/* One fan of a singular point. */
typedef struct {
    fan fan;
    double exponent;       /* the least; u goes as r^exponent */
    int32_t boundaries[2]; /* on an open fan's first arm and its last */
    double values[2];      /* of u there, where it is held */
    bool jumps;            /* those differ, so the flux between the two is infinite */
    bool has_modes;        /* in the limit its modes solve the problem, and so may be a basis */
    /* Within a radius r the modes miss by about r / model_length, as arms bend and data vary. */
    double model_length;
    bool has_source; /* which they miss too, by a part r^4 of the energy */
} wedge;

typedef struct {
    double at[2];
    int32_t wedge_count, arm_count;
    wedge *wedges;
    const double *arms; /* their angles */
    double exponent;    /* the least of its wedges' */
    bool infinite;      /* one of them jumps */
    bool shares_flux;   /* two fluxes that are reported apart meet here, on held boundaries */
    /* Where two curves touch: the width down to which the contrast matters. Otherwise infinite. */
    double cusp_length;
} singular_point;

/* Where the gap between two curves is least: width + s^2 / (2 radius) at a distance s along it. */
typedef struct {
    double at[2];
    double width, radius;
    double length;      /* over which u changes along it */
    double conductance; /* across the gap; or where the gap is the better conductor, along it */
} neck;

typedef struct {
    singular_point *points;
    neck *necks;
    int64_t point_count, point_capacity, neck_count, neck_capacity;
    /* Points that were counted but not examined, for each one that was. */
    double unexamined;
    arena pool;
} feature_set;

/* Examines an even sample of at most `most` points. `features` arrives zeroed. The caller calls
 * features_free, after a failure too. */
ife_status points_find(const wall_list *walls, int64_t most, feature_set *features,
                       ife_error *error);
/* Those that the geometry's cells do not resolve. */
ife_status necks_find(const wall_list *walls, feature_set *features, ife_error *error);
void features_free(feature_set *features);

/* What users would call it. */
const char *point_kind(const singular_point *p);

#endif
