/* The solutions r^lambda g(theta) of a fan: sectors of constant beta around a point, which either
 * close up or lie between two boundaries (Kellogg, Applicable Analysis 4, 1974).
 *
 * In a sector g = a cos(lambda phi) + b sin(lambda phi), and the pair (g, beta g' / lambda) is
 * continuous from one to the next. A tensor's sector is first stretched until beta is a scalar. */
#ifndef FEATURES_MODES_H
#define FEATURES_MODES_H

#include "base/memory.h"

#include <ife/element.h>

enum { MOST_MODES = IFE_MAX_TERMS - 1 };

typedef struct {
    int32_t material;
    double from, width; /* angles in the plane, anticlockwise */
    double beta;        /* the scalar */
    double map[2][2]; /* to the stretched plane, turned so that the sector's middle is at phi = 0 */
    double opening;   /* its width there */
    int32_t mode_count;
    const double *exponents; /* ascending; the fan's */
    double (*waves)[2];      /* a and b of each mode */
    double stiffest;         /* the largest beta of its fan */
} sector;

typedef struct {
    int32_t count;
    sector *sectors;
    bool closed;
    bool held[2]; /* of an open one: u is given on its first arm, and on its last */
} fan;

/* Fills in the sectors' scalars and maps, from their tensors. False if they do not close up: the
 * exponents may then be complex, and those found here are only a guide. */
bool fan_stretch(fan *f, const double (*tensors)[3]);

/* The least positive exponent, to about three digits. */
double fan_least_exponent(const fan *f);

/* Fills in every mode with an exponent up to `highest`, and at least one. False when out of memory.
 */
bool fan_find_modes(fan *f, double highest, arena *pool);

/* Each mode at a point of the stretched plane, given as radius and phi. `slopes`, which may be
 * NULL, gets the derivatives along the radius and across it. */
void sector_modes_at(const sector *s, double radius, double phi, double *values,
                     double (*slopes)[2]);

#endif
