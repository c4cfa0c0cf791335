/* What fills each patch of a cell. No arc crosses a patch, so one point of it decides. */
#ifndef GEOMETRY_PIECES_PATCH_LABELS_H
#define GEOMETRY_PIECES_PATCH_LABELS_H

#include "geometry/pieces/partition.h"

/* Fills work->labels, joins in work->parent the patches that plainly continue one another, and
 * marks the cell as cut if the labels differ. */
ife_status patch_labels_find(const partition *p, ife_error *error);

#endif
