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
    bool (*wanted)(const face_job *job); /* NULL takes every face */
    ife_status (*visit)(void *user, const face_job *job, const face_chunk *chunk, ife_error *error);
} face_visitor;

/* Every cell's trace constants and beta must be known. */
ife_status faces_walk(const linear_system *sys, term_work *work, int64_t index,
                      const face_visitor *visitor, ife_error *error);

#endif
