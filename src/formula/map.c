#include "formula/map.h"

#include <float.h>
#include <math.h>

static double position_of(const map_axis *axis, double coordinate) {
    return (coordinate - axis->extent.low) * axis->density;
}

/* In pixels. A point this near the extent is on it, whatever the round-off in its coordinate. */
static double slack_of(const map_axis *axis) {
    return 16 * DBL_EPSILON * fmax(fabs(axis->extent.low), fabs(axis->extent.high)) * axis->density;
}

static bool is_off(const map_axis *axis, double position) {
    if (position >= 0 && position <= (double)axis->count)
        return false;
    return !(position >= -slack_of(axis) && position <= (double)axis->count + slack_of(axis));
}

static bool is_beyond(const formula_map *map, double u, double v) {
    return map->has_beyond && ((!map->axes[0].repeats && is_off(&map->axes[0], u)) ||
                               (!map->axes[1].repeats && is_off(&map->axes[1], v)));
}

/* The stored pixel that stands at whole position k. */
static int64_t pixel_at(const map_axis *axis, double k) {
    const double count = (double)axis->count;
    if (axis->repeats && (k < 0 || k >= count))
        k -= count * floor(k / count);
    return k >= count ? axis->count - 1 : k > 0 ? (int64_t)k : 0;
}

/* The whole position of the pixel that holds a point. The extent's ends belong to it. */
static double pixel_holding(const map_axis *axis, double position) {
    const double k = floor(position), last = (double)axis->count - 1;
    return is_off(axis, position) ? k : k < 0 ? 0 : k > last ? last : k;
}

static inline double stored_value(const formula_map *map, int64_t index) {
    if (map->codes)
        return map->levels[map->codes[index]];
    return map->singles ? map->singles[index] : map->values[index];
}

static double pixel_value(const formula_map *map, double i, double j) {
    const int64_t row = map->axes[1].count - 1 - pixel_at(&map->axes[1], j);
    return stored_value(map, row * map->axes[0].count + pixel_at(&map->axes[0], i));
}

/* The line through a at t = 0 and b at t = 1, or its slope. */
static double line_through(double a, double b, double t, bool slope, double density) {
    return slope ? (b - a) * density : t == 0 ? a : (1 - t) * a + t * b;
}

static inline double bilinear(const formula_map *map, map_derivative derivative,
                              const double corners[2][2], double s, double t) {
    double rows[2];
    for (int32_t k = 0; k < 2; k++)
        rows[k] = line_through(corners[k][0], corners[k][1], s, derivative & MAP_DX,
                               map->axes[0].density);
    return line_through(rows[0], rows[1], t, derivative & MAP_DY, map->axes[1].density);
}

/* On the bilinear patch that starts at the centre of pixel (i, j). */
static double patch_value(const formula_map *map, map_derivative derivative, double i, double j,
                          double s, double t) {
    const double corners[2][2] = {{pixel_value(map, i, j), pixel_value(map, i + 1, j)},
                                  {pixel_value(map, i, j + 1), pixel_value(map, i + 1, j + 1)}};
    return bilinear(map, derivative, corners, s, t);
}

static double point_value(const formula_map *map, map_derivative derivative, double u, double v) {
    if (isunordered(u, v))
        return NAN;
    if (is_beyond(map, u, v))
        return derivative == MAP_VALUE ? map->beyond : 0;
    if (!map->interpolate)
        return pixel_value(map, pixel_holding(&map->axes[0], u), pixel_holding(&map->axes[1], v));
    const double i = floor(u - 0.5), j = floor(v - 0.5);
    return patch_value(map, derivative, i, j, u - 0.5 - i, v - 0.5 - j);
}

/* Points away from the map's ends, which are nearly all, take a short cut. */
void map_evaluate(const formula_map *map, map_derivative derivative, int64_t n, const double *x,
                  const double *y, double *out) {
    const map_axis across = map->axes[0], up = map->axes[1];
    const bool interpolate = map->interpolate;
    const double shift = interpolate ? 0.5 : 0;
    const double width = (double)across.count - 2 * shift, height = (double)up.count - 2 * shift;
    for (int64_t k = 0; k < n; k++) {
        const double u = position_of(&across, x[k]), v = position_of(&up, y[k]);
        const double s = u - shift, t = v - shift;
        if (!(s >= 0 && s < width && t >= 0 && t < height)) {
            out[k] = point_value(map, derivative, u, v);
            continue;
        }
        const int64_t i = (int64_t)s, j = (int64_t)t;
        const int64_t lower = (up.count - 1 - j) * across.count + i, upper = lower - across.count;
        if (!interpolate) {
            out[k] = stored_value(map, lower);
            continue;
        }
        const double corners[2][2] = {{stored_value(map, lower), stored_value(map, lower + 1)},
                                      {stored_value(map, upper), stored_value(map, upper + 1)}};
        out[k] = bilinear(map, derivative, corners, s - (double)i, t - (double)j);
    }
}

/* The pixels, or the patches, that an interval meets along an axis. */
typedef struct {
    ife_interval positions; /* from the first one's start */
    double first;
    int64_t count;
} stretch;

static stretch stretch_of(const formula_map *map, int32_t along, ife_interval range) {
    const map_axis *axis = &map->axes[along];
    const double count = (double)axis->count, shift = map->interpolate ? 0.5 : 0;
    double low = position_of(axis, range.low), high = position_of(axis, range.high);
    if (!axis->repeats) {
        low = fmin(fmax(low, 0), count);
        high = fmax(fmin(high, count), low);
    } else if (!(high - low < count && fabs(low) < 1 / DBL_EPSILON)) {
        low = 0;
        high = count;
    }
    const double first = map->interpolate ? floor(low - shift) : pixel_holding(axis, low);
    const double last = map->interpolate ? floor(high - shift) : pixel_holding(axis, high);
    return (stretch){
        {low - shift - first, high - shift - first}, first, (int64_t)(last - first) + 1};
}

static void range_widen(ife_interval *range, double value, bool *broken) {
    *broken |= isnan(value);
    range->low = value < range->low ? value : range->low;
    range->high = value > range->high ? value : range->high;
}

/* A bilinear function and its derivatives have their extremes at a rectangle's corners. */
static void patch_enclose(const formula_map *map, map_derivative derivative, const stretch *across,
                          const stretch *up, int64_t i, int64_t j, ife_interval *range,
                          bool *broken) {
    const double s[2] = {i > 0 ? 0 : across->positions.low,
                         i + 1 < across->count ? 1 : across->positions.high - (double)i};
    const double t[2] = {j > 0 ? 0 : up->positions.low,
                         j + 1 < up->count ? 1 : up->positions.high - (double)j};
    for (int32_t k = 0; k < 4; k++)
        range_widen(range,
                    patch_value(map, derivative, across->first + (double)i, up->first + (double)j,
                                s[k % 2], t[k / 2]),
                    broken);
}

static bool misses(const map_axis *axis, ife_interval range) {
    return !axis->repeats && (position_of(axis, range.high) < -slack_of(axis) ||
                              position_of(axis, range.low) > (double)axis->count + slack_of(axis));
}

ife_interval map_enclose(const formula_map *map, map_derivative derivative, const ife_box *box,
                         bool *broken) {
    const double beyond = derivative == MAP_VALUE ? map->beyond : 0;
    if (map->has_beyond && (misses(&map->axes[0], box->x) || misses(&map->axes[1], box->y)))
        return (ife_interval){beyond, beyond};
    const stretch across = stretch_of(map, 0, box->x), up = stretch_of(map, 1, box->y);
    ife_interval range = {INFINITY, -INFINITY};
    for (int64_t j = 0; j < up.count; j++)
        for (int64_t i = 0; i < across.count; i++)
            if (map->interpolate)
                patch_enclose(map, derivative, &across, &up, i, j, &range, broken);
            else
                range_widen(&range,
                            pixel_value(map, across.first + (double)i, up.first + (double)j),
                            broken);
    *broken |= !map->interpolate && range.low != range.high;
    if (is_beyond(map, position_of(&map->axes[0], box->x.low),
                  position_of(&map->axes[1], box->y.low)) ||
        is_beyond(map, position_of(&map->axes[0], box->x.high),
                  position_of(&map->axes[1], box->y.high))) {
        *broken = true;
        range_widen(&range, beyond, broken);
    }
    return range.low <= range.high ? range : (ife_interval){-INFINITY, INFINITY};
}

double map_seam_after(const formula_map *map, int32_t along, double coordinate) {
    const map_axis *axis = &map->axes[along];
    const double count = (double)axis->count, position = position_of(axis, coordinate);
    const double shift = map->interpolate ? 0.5 : 0, first = 1 - shift, last = count - first;
    double seam = floor(position - shift) + 1 + shift;
    if (!axis->repeats)
        seam = fmax(seam, first);
    if (axis->count == 1 || (!axis->repeats && seam > last))
        seam = INFINITY;
    if (map->has_beyond && !axis->repeats && position < count)
        seam = fmin(seam, position < 0 ? 0 : count);
    /* Round-off must not send a caller backwards. */
    return fmax(axis->extent.low + seam / axis->density, coordinate);
}
