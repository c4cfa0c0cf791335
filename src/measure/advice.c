/* Warnings about what the grid and the element can resolve. */
#include "drivers/solution.h"

#include "base/status.h"

#include <math.h>

/* Above this, the paper's spaces lose more than a factor of two on a cylinder in a uniform field.
 */
static const double locking_contrast = 100;

static ife_status warn_at(ife_solution *s, int64_t index, int64_t count, const char *what,
                          ife_error *error) {
    const band_cell *cell = &s->geo.cells[index];
    return warning_add(&s->warnings, error,
                       "%lld of %lld cut cells %s, the first near (%g, %g): the areas are exact, "
                       "but the solution there is less accurate; use more cells",
                       (long long)count, (long long)s->geo.cut_count, what,
                       grid_position(&s->geo.grid, 0, cell->i, 0.5),
                       grid_position(&s->geo.grid, 1, cell->j, 0.5));
}

int64_t unresolved_count(const ife_solution *s) {
    int64_t count = 0;
    for (int64_t index = 0; index < s->geo.cell_count; index++)
        count += s->space.cells[index].kind >= CUT_CORNER;
    return count;
}

static ife_status advise_on_cells(ife_solution *s, ife_error *error) {
    int64_t count[CUT_TOO_SMALL + 1] = {0}, first[CUT_TOO_SMALL + 1] = {0};
    double contrast = 0;
    for (int64_t index = 0; index < s->geo.cell_count; index++) {
        const cell_space *cs = &s->space.cells[index];
        first[cs->kind] = count[cs->kind]++ ? first[cs->kind] : index;
        contrast = fmax(contrast, cs->contrast);
    }

    if (count[CUT_TOO_SMALL] > 0)
        TRY(warn_at(s, first[CUT_TOO_SMALL], count[CUT_TOO_SMALL],
                    "hold a feature that is smaller than a cell", error));
    /* A corner costs some accuracy on any grid; it matters when there is little else. */
    if (4 * count[CUT_CORNER] > s->geo.cut_count)
        TRY(warn_at(s, first[CUT_CORNER], count[CUT_CORNER], "hold a corner or a junction", error));
    if (contrast <= locking_contrast * (1 + 1e-9))
        return IFE_OK;
    return warning_add(&s->warnings, error,
                       "at a contrast of %.3g, element %s may lock and lose its order of accuracy; "
                       "use --element q1-robust, or q2 to q4",
                       contrast, s->model->element->head.name);
}

ife_status advise_on_geometry(ife_solution *s, ife_error *error) {
    TRY(advise_on_cells(s, error));
    int32_t hidden = 0, first = 0;
    for (int32_t index = 1; index < s->model->material_count; index++)
        if (s->regions[index].area == 0)
            first = hidden++ ? first : index;
    if (hidden == 0)
        return IFE_OK;
    char others[64] = "";
    if (hidden > 1)
        text_format(others, sizeof others, " (and so do %d other regions)", hidden - 1);
    return warning_add(&s->warnings, error,
                       "%s has no area%s: it lies outside the domain, under later regions, or is "
                       "too small to find on this grid",
                       s->model->materials[first].origin, others);
}
