/* Gridded data as a function of position, which formulas can name. */
#ifndef FORMULA_MAP_H
#define FORMULA_MAP_H

#include <ife/types.h>

enum { MAX_MAPS = 64, MAP_LEVELS = 256 };

/* Bit k stands for map k. */
typedef uint64_t map_set;

/* A map along x or y. Pixel k covers [k, k + 1) of (coordinate - extent.low) density. */
typedef struct {
    int64_t count;
    ife_interval extent;
    double density;
    bool repeats; /* otherwise the pixels at its ends carry on */
} map_axis;

typedef struct {
    const char *origin; /* starts a message: "rock.ini:7: map k" */
    int32_t index;      /* among the model's */
    map_axis axes[2];
    /* By rows from the top. Only one of the three is not NULL. */
    double *values;
    float *singles;
    uint8_t *codes; /* indices into `levels` */
    double levels[MAP_LEVELS];
    bool interpolate; /* bilinear between the pixels' centres, and not constant on each pixel */
    bool has_beyond;  /* past an end that does not repeat, the value is `beyond` */
    double beyond;
} formula_map;

/* Moves `values` to a smaller type, if one holds them exactly. False when out of memory. */
bool map_pack(formula_map *map);
void map_free(formula_map *map);

/* Bit 0 differentiates along x, and bit 1 along y. All other derivatives vanish. */
typedef enum { MAP_VALUE, MAP_DX, MAP_DY, MAP_DXY } map_derivative;

/* The output may be x or y. */
void map_evaluate(const formula_map *map, map_derivative derivative, int64_t n, const double *x,
                  const double *y, double *out);
/* The range over the box, pixels that are NaN apart. Sets `broken` if it may jump, or be NaN. */
ife_interval map_enclose(const formula_map *map, map_derivative derivative, const ife_box *box,
                         bool *broken);

/* The least coordinate above this one at which the map may jump or have a kink; or infinity. */
double map_seam_after(const formula_map *map, int32_t along, double coordinate);

#endif
