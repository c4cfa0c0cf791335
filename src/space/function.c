#include "space/function.h"

#include "base/status.h"

ife_status function_new(const space *sp, space_function *u, ife_error *error) {
    *u = (space_function){.space = sp,
                          .values = NEW(double, sp->size),
                          .means_removed = NEW(double, sp->geo->component_count)};
    if (!u->values || !u->means_removed)
        return FAIL_MEMORY(error);
    memory_place(u->values, sp->size, sizeof *u->values);
    return IFE_OK;
}

void function_free(space_function *u) {
    free(u->values);
    free(u->means_removed);
    *u = (space_function){0};
}

/* Several cells have one unknown, so each is marked when it has had its constant. */
typedef struct {
    space_function *u;
    const double *constants;
    bool *done;
} raising;

static void raise_unknown(const raising *job, int64_t index, cell_piece piece) {
    if (!job->done[index])
        job->u->values[index] += job->constants[piece.component];
    job->done[index] = true;
}

static ife_status raise_run(void *user, void *scratch, const plain_run *run, ife_error *error) {
    (void)scratch, (void)error;
    const raising *job = user;
    const space *sp = job->u->space;
    const int64_t width = sp->geo->grid.n[0] + 1;
    for (const cell_unknown *a = sp->ref->unknowns; a < sp->ref->unknowns + sp->ref->count; a++)
        for (int64_t i = run->first; i < run->last; i++)
            raise_unknown(job, ((run->j + a->dj) * width + i + a->di) * sp->ref->slots + a->slot,
                          run->start->pieces[0]);
    return IFE_OK;
}

static void raise_cell(const raising *job, int64_t index) {
    const space *sp = job->u->space;
    const band_cell *cell = &sp->geo->cells[index];
    const cell_space *cs = &sp->cells[index];
    for (const body *b = cs->bodies; b < cs->bodies + cs->body_count; b++) {
        local_unknown unknowns[IFE_MAX_FUNCTIONS];
        body_unknowns(sp, cell, b, unknowns);
        for (int32_t k = 0; k < b->count; k++)
            if (unknowns[k].one)
                raise_unknown(job, unknowns[k].index, cell->pieces[b->pieces[0]]);
    }
    for (const cell_face *f = cell->faces; f < cell->faces + cell->face_count; f++)
        if (f->other_cell < 0 && sp->potentials[f->boundary] >= 0)
            raise_unknown(job, sp->potentials[f->boundary], cell->pieces[f->piece]);
}

ife_status function_add_constants(space_function *u, const double *constants, ife_error *error) {
    const space *sp = u->space;
    raising job = {u, constants, NEW(bool, sp->size)};
    if (!job.done)
        return FAIL_MEMORY(error);
    const ife_status status = plain_runs_scatter(sp, raise_run, &job, 0, error);
    for (int64_t index = 0; index < sp->geo->cell_count; index++)
        if (!sp->cells[index].plain)
            raise_cell(&job, index);
    free(job.done);
    return status;
}

void body_weights(const space_function *u, const band_cell *cell, const body *b,
                  double weights[MOST_ROWS]) {
    local_unknown unknowns[IFE_MAX_FUNCTIONS];
    body_unknowns(u->space, cell, b, unknowns);
    for (int32_t k = 0; k < b->count; k++)
        weights[k] = local_value(u, &unknowns[k]);
    weights[b->count] = 1;
}

void function_on_piece(const space_function *u, const cell_view *view, int32_t piece,
                       piece_function *out) {
    const piece_space *ps = &view->space->pieces[piece];
    const body *b = &view->space->bodies[ps->body];
    double weights[MOST_ROWS];
    body_weights(u, view->cell, b, weights);
    out->cell = view->cell;
    out->piece = view->cell->pieces[piece];
    out->level = weights[0];
    for (int32_t k = 0; k < (b->owned ? 1 : b->count); k++)
        weights[k] -= out->level;
    out->rest = basis_combine(&ps->functions, weights, out->coefficients);
}

double piece_function_at(const piece_function *p, double s, double t, double gradient[2]) {
    basis_values values;
    basis_evaluate(&p->rest, p->cell->h, 1, &s, &t, &values);
    if (gradient) {
        gradient[0] = values.dx[0][0];
        gradient[1] = values.dy[0][0];
    }
    return p->level + values.value[0][0];
}
