/* A map stays in memory throughout a solve, so it is kept in the least room that loses nothing. */
#include "formula/map.h"

#include "base/memory.h"

#include <string.h>

/* The table of the levels seen so far is at most a quarter full. */
enum { SLOT_BITS = 10, SLOTS = 1 << SLOT_BITS };

/* Bits are compared, so that a NaN equals itself. False if there are too many levels. */
static bool codes_fill(const double *values, int64_t count, uint8_t *codes, double *levels) {
    struct {
        uint64_t bits;
        int32_t code; /* from 1; 0 in an empty slot */
    } slots[SLOTS] = {{0}};
    int32_t level_count = 0;
    for (int64_t i = 0; i < count; i++) {
        uint64_t bits = 0;
        memcpy(&bits, &values[i], sizeof bits);
        uint64_t slot = (bits ^ bits >> 32) * 0x9E3779B97F4A7C15U >> (64 - SLOT_BITS);
        while (slots[slot].code && slots[slot].bits != bits)
            slot = (slot + 1) % SLOTS;
        if (!slots[slot].code) {
            if (level_count == MAP_LEVELS)
                return false;
            levels[level_count++] = values[i];
            slots[slot].bits = bits;
            slots[slot].code = level_count;
        }
        codes[i] = (uint8_t)(slots[slot].code - 1);
    }
    return true;
}

static bool singles_fill(const double *values, int64_t count, float *singles) {
    for (int64_t i = 0; i < count; i++) {
        singles[i] = (float)values[i];
        if (singles[i] < values[i] || singles[i] > values[i])
            return false;
    }
    return true;
}

bool map_pack(formula_map *map) {
    const int64_t count = map->axes[0].count * map->axes[1].count;
    map->codes = NEW(uint8_t, count);
    if (!map->codes)
        return false;
    if (!codes_fill(map->values, count, map->codes, map->levels)) {
        free(map->codes);
        map->codes = NULL;
        map->singles = NEW(float, count);
        if (!map->singles)
            return false;
        if (!singles_fill(map->values, count, map->singles)) {
            free(map->singles);
            map->singles = NULL;
            return true;
        }
    }
    free(map->values);
    map->values = NULL;
    return true;
}

void map_free(formula_map *map) {
    free(map->values);
    free(map->singles);
    free(map->codes);
}
