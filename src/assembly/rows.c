#include "assembly/rows.h"

#include "assembly/gather.h"
#include "assembly/owned_rows.h"
#include "base/parallel.h"
#include "base/status.h"

#include <assert.h>
#include <math.h>
#include <string.h>

typedef struct stored_row {
    struct stored_row *next;
    int64_t unknown, count;
    double sum;
    row_entry entries[];
} stored_row;

/* What one grid line makes, and where it goes. */
typedef struct {
    stored_row *rows, **end;
    stencil_run *runs;
    int64_t row_count, entry_count, run_count;
    int64_t first_row, first_entry;
} strip;

typedef struct {
    linear_system *sys;
    const bulk_layout *layout;
    incidence incidence;
    strip *strips;
    owned_rows owned;
    arena pool;
} gathering;

typedef struct {
    site_rows site;
    arena pool;
} row_work;

/* Those of a site's free unknowns. */
static bool store_rows(const gathering *job, row_work *work, const neighbourhood *around,
                       strip *out) {
    const linear_system *sys = job->sys;
    const int32_t slots = sys->matrix.slots;
    const int64_t first = (around->j * (sys->matrix.nx + 1) + around->i) * slots;
    if (!memchr(sys->state + first, UNKNOWN_FREE, (size_t)slots))
        return true;
    if (!site_gather(sys, job->layout, around, &work->site))
        return false;
    for (int32_t slot = 0; slot < slots; slot++) {
        if (sys->state[first + slot] != UNKNOWN_FREE)
            continue;
        const int64_t count = site_row_length(&work->site, slot);
        stored_row *stored =
            arena_unset(&work->pool, 1, sizeof *stored + (size_t)count * sizeof *stored->entries);
        if (!stored)
            return false;
        *stored = (stored_row){NULL, first + slot, count, work->site.sums[slot]};
        site_row_copy(&work->site, slot, stored->entries);
        *out->end = stored;
        out->end = &stored->next;
        out->row_count++;
        out->entry_count += count;
    }
    return true;
}

/* The regular sites [first, last) of line j. */
static void add_run(const gathering *job, int64_t j, int64_t first, int64_t last, strip *out) {
    const geometry *geo = job->sys->space->geo;
    if (first >= last || j == 0 || j == geo->grid.n[1])
        return;
    const int32_t label = geometry_material(geo, first, j);
    if (label == MATERIAL_VOID)
        return;
    const int32_t stencil = isnan(job->layout->beta[label][0]) ? STENCIL_VARYING : label;
    out->runs[out->run_count] = (stencil_run){(int32_t)first, (int32_t)last, stencil};
    out->run_count++;
}

/* The cells of one row of the band that have not been passed yet. */
typedef struct {
    int64_t next, end;
} cell_cursor;

static cell_cursor band_row(const geometry *geo, int64_t j) {
    j = grid_wrap(&geo->grid, 1, j);
    return j < 0 ? (cell_cursor){0, 0} : (cell_cursor){geo->row_start[j], geo->row_start[j + 1]};
}

/* The next site after i that is a corner of a band cell; past the line's end if none is. */
static int64_t next_corner(const geometry *geo, cell_cursor rows[2], int64_t i) {
    int64_t next = geo->grid.n[0] + 1;
    for (cell_cursor *row = rows; row < rows + 2; row++) {
        while (row->next < row->end && geo->cells[row->next].place.i < i)
            row->next++;
        if (row->next < row->end && geo->cells[row->next].place.i < next)
            next = geo->cells[row->next].place.i > i ? geo->cells[row->next].place.i : i + 1;
    }
    return next;
}

/* As geometry_find, for a column that the cursor has not passed. */
static int64_t find_ahead(const geometry *geo, cell_cursor *row, int64_t i) {
    while (row->next < row->end && geo->cells[row->next].place.i < i)
        row->next++;
    return row->next < row->end && geo->cells[row->next].place.i == i ? row->next : -1;
}

/* Only at a line's two ends can a cell lie across a periodic side. */
static void find_around(const geometry *geo, cell_cursor rows[2], int64_t i, int64_t j,
                        int64_t cells[4]) {
    const bool at_end = i == 0 || i == geo->grid.n[0];
    for (int32_t k = 3; k >= 0; k--)
        cells[k] = at_end ? geometry_find(geo, i - k % 2, j - k / 2)
                          : find_ahead(geo, &rows[1 - k / 2], i - k % 2);
}

/* Sites that are no corner of a band cell are regular, and are never looked at. */
static bool gather_line(const gathering *job, row_work *work, int64_t j, strip *out) {
    const geometry *geo = job->sys->space->geo;
    const int64_t nx = geo->grid.n[0];
    assert(nx > 0 && geo->grid.n[1] > 0);
    cell_cursor rows[2] = {band_row(geo, j - 1), band_row(geo, j)};
    out->runs = ARENA_NEW(&work->pool, stencil_run,
                          1 + rows[0].end - rows[0].next + rows[1].end - rows[1].next);
    if (!out->runs)
        return false;
    int64_t first = 0;
    for (int64_t i = 0; i <= nx; i = next_corner(geo, rows, i)) {
        int64_t cells[4];
        find_around(geo, rows, i, j, cells);
        neighbourhood around = {.i = i, .j = j};
        neighbourhood_set(job->sys, &job->incidence, cells, &around);
        if (around.regular)
            continue;
        add_run(job, j, first, i, out);
        first = i + 1;
        if (!store_rows(job, work, &around, out))
            return false;
    }
    return true;
}

static ife_status gather_strip(void *user, void *scratch, int64_t index, ife_error *error) {
    const gathering *job = user;
    strip *out = &job->strips[index];
    out->end = &out->rows;
    return gather_line(job, scratch, index, out) ? IFE_OK : FAIL_MEMORY(error);
}

static void finish_strips(void *user, void *scratch) {
    gathering *job = user;
    row_work *work = scratch;
    arena_adopt(&job->pool, &work->pool);
    site_rows_free(&work->site);
}

static void copy_strip(grid_operator *a, const strip *from, int64_t index) {
    memcpy(a->runs + a->run_start[index], from->runs, (size_t)from->run_count * sizeof *a->runs);
    int64_t row = from->first_row, entry = from->first_entry;
    for (const stored_row *stored = from->rows; stored; stored = stored->next) {
        a->row_unknown[row] = stored->unknown;
        a->row_sum[row] = stored->sum;
        for (int64_t k = 0; k < stored->count; k++) {
            a->column[entry + k] = stored->entries[k].column;
            a->value[entry + k] = stored->entries[k].value;
        }
        entry += stored->count;
        row++;
        a->row_start[row] = entry;
    }
}

/* Lays the strips end to end, and the owned unknowns' rows after them. */
static ife_status pack(gathering *job, ife_error *error) {
    grid_operator *a = &job->sys->matrix;
    strip *strips = job->strips;
    const int64_t count = a->ny + 1;
    a->run_start = NEW(int64_t, a->ny + 2);
    if (!a->run_start)
        return FAIL_MEMORY(error);
    int64_t entries = 0;
    for (int64_t k = 0; k < count; k++) {
        strips[k].first_row = a->row_count;
        strips[k].first_entry = entries;
        a->row_count += strips[k].row_count;
        entries += strips[k].entry_count;
        a->run_start[k + 1] = a->run_start[k] + strips[k].run_count;
    }
    TRY(owned_rows_plan(&job->owned, &a->row_count, &entries, error));
    a->runs = NEW(stencil_run, a->run_start[a->ny + 1]);
    a->row_unknown = NEW(int64_t, a->row_count);
    a->row_start = NEW(int64_t, a->row_count + 1);
    a->row_sum = NEW(double, a->row_count);
    a->column = memory_unset(entries, sizeof *a->column);
    a->value = memory_unset(entries, sizeof *a->value);
    if (!a->runs || !a->row_unknown || !a->row_start || !a->row_sum || !a->column || !a->value)
        return FAIL_MEMORY(error);
#pragma omp parallel for schedule(dynamic, 32)
    for (int64_t k = 0; k < count; k++)
        copy_strip(a, &strips[k], k);
    return owned_rows_fill(&job->owned, error);
}

ife_status rows_assemble(linear_system *sys, const bulk_layout *layout, ife_error *error) {
    const int64_t count = sys->matrix.ny + 1;
    gathering job = {sys, layout, .strips = NEW(strip, count)};
    job.owned = (owned_rows){sys, .incidence = &job.incidence};
    ife_status status =
        job.strips ? incidence_build(sys, &job.incidence, error) : FAIL_MEMORY(error);
    if (status == IFE_OK)
        status = parallel_run(
            (parallel_loop){count, &job, gather_strip, sizeof(row_work), finish_strips}, error);
    if (status == IFE_OK)
        status = pack(&job, error);
    owned_rows_free(&job.owned);
    incidence_free(&job.incidence);
    arena_free(&job.pool);
    free(job.strips);
    return status;
}
