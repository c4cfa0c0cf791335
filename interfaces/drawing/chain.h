/* Joining strokes end to end into closed loops. */
#ifndef DRAWING_CHAIN_H
#define DRAWING_CHAIN_H

#include "drawing/strokes.h"
#include "outline/curved_figure.h"

/* Why strokes make no loops. */
typedef struct {
    enum { CHAIN_CLOSED, CHAIN_GAP, CHAIN_BRANCH } kind;
    point place;
    int32_t record;       /* that drew a stroke which ends there */
    int32_t ends;         /* how many meet there */
    int32_t other_record; /* of another of those; or of the nearest other loose end, or -1 */
    point other_place;
} chain_fault;

typedef struct {
    curved_figure figure;   /* but for its chords */
    const int32_t *records; /* of each segment */
    chain_fault fault;
} chained_loops;

/* Strokes of no length are dropped, and those drawn twice count once. Loose ends are joined over
 * gaps up to `tolerance`; if that is 0, over those that rounded numbers can explain. Segments then
 * meet exactly. They live as long as the instance. Fails only for lack of memory. */
ife_status strokes_chain(ife_host *host, const stroke_list *strokes, double tolerance,
                         chained_loops *result);

#endif
