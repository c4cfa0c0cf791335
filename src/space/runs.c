/* Runs of plain cells. */
#include "base/parallel.h"
#include "base/status.h"
#include "space/space.h"

#include <assert.h>

plain_run plain_run_start(const space *sp, int64_t j) {
    return (plain_run){.j = j, .next_band = sp->geo->row_start[j]};
}

/* The cells between two of the band's are all void or all of one material, so only the first is
 * looked at. */
bool plain_run_next(const space *sp, plain_run *run) {
    const geometry *geo = sp->geo;
    const int64_t nx = geo->grid.n[0], end = geo->row_start[run->j + 1];
    run->first = run->last;
    while (run->last < nx) {
        const int64_t band = run->next_band < end ? geo->cells[run->next_band].place.i : nx;
        const bool listed = band == run->last;
        const int32_t label = geometry_material(geo, run->last, run->j);
        const bool plain = listed ? sp->cells[run->next_band].plain : label != MATERIAL_VOID;
        if (run->last > run->first && (!plain || label != run->material))
            return true;
        if (run->last == run->first) {
            assert(listed || !plain);
            run->material = label;
            run->start = &geo->cells[run->next_band];
        }
        run->last = listed ? band + 1 : band;
        while (run->next_band < end && geo->cells[run->next_band].place.i < run->last)
            run->next_band++;
        if (!plain)
            run->first = run->last;
    }
    return run->last > run->first;
}

typedef struct {
    const space *space;
    run_visitor visit;
    void *user;
    int32_t parity;
} scattering;

static ife_status visit_row(void *user, void *scratch, int64_t index, ife_error *error) {
    const scattering *job = user;
    plain_run run = plain_run_start(job->space, 2 * index + job->parity);
    while (plain_run_next(job->space, &run))
        TRY(job->visit(job->user, scratch, &run, error));
    return IFE_OK;
}

ife_status plain_runs_scatter(const space *sp, run_visitor visit, void *user, size_t scratch_size,
                              ife_error *error) {
    for (scattering job = {sp, visit, user, 0}; job.parity < 2; job.parity++) {
        const int64_t rows = (sp->geo->grid.n[1] + 1 - job.parity) / 2;
        TRY(parallel_run((parallel_loop){rows, &job, visit_row, scratch_size, NULL}, error));
    }
    return IFE_OK;
}
