#include "measure/advice.h"

#include "base/status.h"

#include <math.h>

/* Above this, the paper's spaces lose more than a factor of two on a cylinder in a uniform field.
 */
static const double locking_contrast = 100;

static ife_status warn_at(const geometry *geo, int64_t index, int64_t count, const char *what,
                          warning_list *warnings, ife_error *error) {
    const band_cell *cell = &geo->cells[index];
    return warning_add(warnings, error,
                       "%lld of %lld cut cells %s, the first near (%g, %g): the areas are exact, "
                       "but the solution there is less accurate; use more cells, or --accuracy",
                       (long long)count, (long long)geo->cut_count, what,
                       cell_position(&geo->grid, cell, 0, 0.5),
                       cell_position(&geo->grid, cell, 1, 0.5));
}

int64_t unresolved_count(const space *sp) {
    int64_t count = 0;
    for (int64_t index = 0; index < sp->geo->cell_count; index++)
        count += sp->cells[index].kind >= CUT_CORNER;
    return count;
}

ife_status advise_on_cells(const space *sp, warning_list *warnings, ife_error *error) {
    int64_t count[CUT_TOO_SMALL + 1] = {0}, first[CUT_TOO_SMALL + 1] = {0};
    double contrast = 0;
    for (int64_t index = 0; index < sp->geo->cell_count; index++) {
        const cell_space *cs = &sp->cells[index];
        if (count[cs->kind] == 0)
            first[cs->kind] = index;
        count[cs->kind]++;
        contrast = fmax(contrast, cs->contrast);
    }

    if (count[CUT_TOO_SMALL] > 0)
        TRY(warn_at(sp->geo, first[CUT_TOO_SMALL], count[CUT_TOO_SMALL],
                    "hold a feature that is smaller than a cell", warnings, error));
    /* A corner costs some accuracy on any grid; it matters when there is little else. */
    if (4 * count[CUT_CORNER] > sp->geo->cut_count)
        TRY(warn_at(sp->geo, first[CUT_CORNER], count[CUT_CORNER], "hold a corner or a junction",
                    warnings, error));
    if (contrast <= locking_contrast * (1 + 1e-9))
        return IFE_OK;
    return warning_add(warnings, error,
                       "at a contrast of %.3g, element %s may lock and lose its order of accuracy; "
                       "use --element q1-robust, or q2 to q4",
                       contrast, sp->model->element->head.name);
}

static ife_status advise_on_regions(const model *m, const region_measures *regions,
                                    warning_list *warnings, ife_error *error) {
    int32_t hidden = 0, first = 0;
    for (int32_t index = m->material_count - 1; index > 0; index--)
        if (regions[index].area == 0) {
            hidden++;
            first = index;
        }
    if (hidden == 0)
        return IFE_OK;
    char others[64] = "";
    if (hidden > 1)
        text_format(others, sizeof others, " (and so do %d other regions)", hidden - 1);
    return warning_add(warnings, error,
                       "%s has no area%s: it lies outside the domain, under later regions, or is "
                       "too small to find on this grid",
                       m->materials[first].origin, others);
}

ife_status advise_on_hidden(const model *m, const region_measures *regions,
                            const surface_measures *surfaces, warning_list *warnings,
                            ife_error *error) {
    TRY(advise_on_regions(m, regions, warnings, error));
    for (int32_t k = SIDE_COUNT; k < m->boundary_count; k++)
        if (surfaces[k].length == 0)
            return warning_add(warnings, error,
                               "%s touches no material, so it has no effect: it lies outside the "
                               "domain, is covered, or is too small to find on this grid",
                               m->boundaries[k].origin);
    return IFE_OK;
}
