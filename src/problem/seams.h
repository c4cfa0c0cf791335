/* The lines across which a map is not smooth: its pixels' edges, or when it is interpolated, the
 * lines through their centres. Quadrature is exact only between them. */
#ifndef PROBLEM_SEAMS_H
#define PROBLEM_SEAMS_H

#include "problem/model.h"

/* A seam nearer than this to a line is taken to lie on it. */
double seam_margin(const model *m, int32_t axis);

/* Completes a field that is a formula. If it will be integrated, then those of its maps that have a
 * seam inside some cell join the model's straddled maps. */
void seams_note(model *m, bool integrated, ife_field *field);

/* How data vary within a cell of the grid. */
typedef enum {
    FORM_CELLWISE,  /* not at all */
    FORM_SMOOTH,    /* with no seam */
    FORM_PIXELWISE, /* only at seams */
    FORM_SEAMED     /* at seams and between them */
} data_form;

/* Of several fields together. */
data_form data_form_of(const model *m, const ife_field *fields, int32_t count);

/* The first seam of a straddled map that lies between two coordinates, by more than the margin;
 * `to` itself if there is none. */
double seam_after(const model *m, int32_t axis, double from, double to);

#endif
