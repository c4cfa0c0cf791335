/* Leaders are hashed by their square of a lattice that is as wide as the longest reach. */
#include "drawing/junctions.h"

#include "base/memory.h"

/* Of the leaders in one square, only the latest are tried, so that no drawing takes quadratic
 * time. So many fit there only if their reach is far below the longest. */
enum { MOST_TRIED = 256 };

/* Chains of leaders, as indices plus one. */
typedef struct {
    int32_t *heads, *next;
    uint64_t mask;
} lattice;

static int32_t *head_of(const lattice *l, int64_t column, int64_t row) {
    const uint64_t mixed =
        ((uint64_t)column * 0x9E3779B97F4A7C15U ^ (uint64_t)row) * 0xBF58476D1CE4E5B9U;
    return &l->heads[mixed >> 32 & l->mask];
}

static void point_gather(lattice *l, junction_point *points, int32_t i, double width) {
    junction_point *p = &points[i];
    const int64_t column = (int64_t)floor(p->at.x / width), row = (int64_t)floor(p->at.y / width);
    double nearest = p->reach;
    p->leader = i;
    for (int k = 0; k < 9; k++) {
        int32_t link = *head_of(l, column + k % 3 - 1, row + k / 3 - 1);
        for (int tried = 0; link > 0 && tried < MOST_TRIED; tried++, link = l->next[link - 1]) {
            const double apart = distance(p->at, points[link - 1].at);
            if (apart <= nearest && apart <= points[link - 1].pull) {
                nearest = apart;
                p->leader = link - 1;
            }
        }
    }
    if (p->leader == i) {
        int32_t *head = head_of(l, column, row);
        l->next[i] = *head;
        *head = i + 1;
    }
}

ife_status junctions_gather(junction_point *points, int32_t count, double longest) {
    int64_t size = 16;
    while (size < 2 * (int64_t)count)
        size *= 2;
    int32_t *room = NEW(int32_t, size + count);
    if (!room)
        return IFE_NO_MEMORY;
    lattice l = {room, room + size, (uint64_t)size - 1};
    for (int32_t i = 0; i < count; i++)
        point_gather(&l, points, i, longest);
    free(room);
    return IFE_OK;
}
