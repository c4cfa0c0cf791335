/* Describing a simply cut part to its element plugin, and taking the functions that it builds. */
#ifndef SPACE_IMMERSE_H
#define SPACE_IMMERSE_H

#include "space/owned.h"

/* What the plugin is told. Filled in place, and not to be copied. */
typedef struct {
    ife_cut cut;
    struct ife_share shares[IFE_MAX_FUNCTIONS][2];
    bool jumps;
    bool needs_faces; /* no lift carries a resistance, or conditions that change along the arc */
} cut_description;

/* The rules stay in work->rules. */
ife_status cut_describe(const space *sp, space_work *work, const band_cell *cell, int32_t part,
                        const cut_topology *topology, cut_description *d, ife_error *error);

/* Adds a body of two pieces, unless the plugin declines, the contact has a resistance, or
 * round-off would ruin the functions. */
ife_status immerse_part(const space *sp, space_work *work, const band_cell *cell, int32_t part,
                        const cut_topology *topology, cell_space *cs, ife_error *error);

#endif
