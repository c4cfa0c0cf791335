/* A walk over the primary faces of a cell that have terms, a chunk of points at a time. */
#ifndef ASSEMBLY_FACE_WALK_H
#define ASSEMBLY_FACE_WALK_H

#include "assembly/form.h"

/* Of work->rows: J and S of each function, in the order of face_unknowns. One more row has those of
 * the data and the lifts. The other two are the visitor's. */
enum { JUMP, MEAN_FLUX, TIMES_JUMP, TIMES_FLUX };

typedef struct {
    int32_t n, functions;
    const double *weight;
    face_form form;
} face_chunk;

typedef struct {
    void *user;
    /* Called first for each face, or each run of faces that go together. It may clear *wanted. */
    ife_status (*start)(void *user, const face_job *job, bool *wanted, ife_error *error);
    ife_status (*visit)(void *user, const face_job *job, const face_chunk *chunk, ife_error *error);
    /* If given, there is only the row of the data and the lifts, and this function is added to it.
     */
    const space_function *u;
} face_visitor;

/* Every cell's trace constants and beta must be known. */
ife_status faces_walk(const linear_system *sys, term_work *work, int64_t index,
                      const face_visitor *visitor, ife_error *error);

#endif
