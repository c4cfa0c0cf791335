/* A cell's functions cannot bend at a seam, so the cell conducts like the arithmetic mean A of its
 * pixels. The truth lies between that and their harmonic mean H (Wiener's bounds). So the mean of
 * A/H - 1 over the cells is about the most by which a uniform flux's resistance falls short. */
#include "measure/map_advice.h"

#include "base/status.h"
#include "measure/cell_means.h"

#include <math.h>

/* An interpolated map has no jumps, so functions of a higher degree, or smaller cells, follow it
 * far better than that bound says. */
static const double MOST_MIXING = 0.01, MOST_SMOOTH_MIXING = 0.1;

/* Two points see an interpolated map's change between its seams. */
enum { SAMPLES = 2 };

/* The finest straddled map that some beta names; NULL if there is none. */
static const formula_map *finest_straddled(const model *m) {
    map_set maps = 0;
    for (const material *mat = m->materials; mat < m->materials + m->material_count; mat++)
        maps |= (mat->beta[0].maps | mat->beta[1].maps | mat->beta[2].maps) & m->straddled_maps;
    const formula_map *finest = NULL;
    double greatest = 0;
    for (const formula_map *map = m->maps; map < m->maps + m->map_count; map++) {
        const double density = map->axes[0].density * map->axes[1].density;
        if (maps >> map->index & 1 && density >= greatest) {
            finest = map;
            greatest = density;
        }
    }
    return finest;
}

ife_status advise_on_maps(const space *sp, warning_list *warnings, ife_error *error) {
    const model *m = sp->model;
    const formula_map *map = finest_straddled(m);
    if (!map)
        return IFE_OK;
    cell_means sums;
    TRY(cell_means_sum(sp, SAMPLES, &sums, error));
    if (!(sums.mixing > (map->interpolate ? MOST_SMOOTH_MIXING : MOST_MIXING) * sums.straddling))
        return IFE_OK;
    char remedy[160] = "use more cells";
    if (!map->interpolate)
        text_format(remedy, sizeof remedy,
                    "put the pixels' edges on grid lines; one cell a pixel is %.0fx%.0f cells",
                    (m->domain.x.high - m->domain.x.low) * map->axes[0].density,
                    (m->domain.y.high - m->domain.y.low) * map->axes[1].density);
    return warning_add(warnings, error,
                       "%s: cells straddle pixels of unlike beta, and conduct too well: on average "
                       "a cell's arithmetic mean is %.3g times its harmonic mean; %s",
                       map->origin, 1 + sums.mixing / sums.straddling, remedy);
}
