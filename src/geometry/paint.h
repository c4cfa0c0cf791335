/* The material of every cell, from one question of a curve per stretch of a row. */
#ifndef GEOMETRY_PAINT_H
#define GEOMETRY_PAINT_H

#include "geometry/curve_arcs.h"
#include "geometry/geometry.h"

/* Fills geo->material. A shape is left out of the cells that hold its arcs. */
ife_status paint_materials(const model *m, const outline *curves, geometry *geo, ife_error *error);

#endif
