/* The constant C of a piece's trace inequality, for every function v of its body:
 *     the integral over its Nitsche faces of (beta dv/dn)^2 width  <=  C a(v, v) / pieces,
 * with the cell's width along the normal, and the body's energy shared among its pieces. The least
 * C is the largest eigenvalue of that pair of forms (Griebel and Schweitzer, in Geometric Analysis
 * and Nonlinear Partial Differential Equations, 2003). We take a bound that is at most 1.3 of it.
 */
#ifndef ASSEMBLY_TRACE_CONSTANT_H
#define ASSEMBLY_TRACE_CONSTANT_H

#include "assembly/face_values.h"

/* `energy` is the block of the piece's body; NULL for a plain cell. *constant must outlast `work`,
 * which may remember it. */
ife_status trace_constant(const space *sp, term_work *work, int64_t cell, int32_t piece,
                          const block *energy, double *constant, ife_error *error);

#endif
