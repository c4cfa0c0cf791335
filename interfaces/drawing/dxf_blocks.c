/* Each block is read once into a sketch, which knows how many strokes it comes to. So a few lines
 * that would multiply into billions are refused before anything is drawn out.
 *
 * What a block has on layer 0 takes the layer of the reference. A block thus has two sketches: for
 * references that are on a selected layer, and for the others. */
#include "drawing/dxf_blocks.h"

#include "base/memory.h"
#include "base/status.h"

enum {
    CODE_X_SCALE = 41,
    CODE_Y_SCALE = 42,
    CODE_COLUMN_SPACING = 44,
    CODE_ROW_SPACING = 45,
    CODE_ROTATION = 50,
    CODE_COLUMNS = 70,
    CODE_ROWS = 71
};
enum { BLOCK_IS_EXTERNAL = 4, DEEPEST_NESTING = 64 };

typedef struct sketch sketch;

/* An INSERT: a block at each place of a lattice. */
typedef struct {
    const sketch *block;
    placement map;
    point column_step, row_step;
    int32_t columns, rows;
} reference;

struct sketch {
    enum { UNREAD, BEING_READ, READ } state;
    stroke_list strokes;
    reference *references; /* only those that draw something */
    int64_t reference_count, reference_capacity;
    int64_t total;   /* strokes, with all references drawn out */
    int32_t nesting; /* levels of references within it */
    point base;
    bool inherits; /* it draws something on the layer of its reference */
};

typedef struct {
    const dxf_source *source;
    const dxf_index *index;
    dxf_layers *layers;
    sketch *sketches; /* block k has 2 k for references that are not selected, and 2 k + 1 */
    int64_t strokes_read;
    dxf_entity entity; /* the latest; too large to have at each level of nesting */
} reader;

/* How a block is met. */
typedef struct {
    bool selected; /* its layer 0 */
    int32_t depth;
} setting;

static ife_status sketch_read(reader *r, const dxf_block *block, setting at, sketch *s);

static ife_status limit_refuse(const reader *r, const dxf_record *record) {
    return DXF_REFUSE(r->source, record->tags.line,
                      "with this %.*s, the drawing has more than the limit of %d lines, arcs and "
                      "spans of splines",
                      SPAN_ARGUMENTS(record->kind), MOST_STROKES);
}

static ife_status entity_load(reader *r, const dxf_record *record) {
    r->entity.record = record;
    return dxf_numbers_read(r->source, record->tags, &r->entity.numbers);
}

/* Copies with no spacing lie on each other, and count as one. */
static double copies_of(const dxf_numbers *n, int32_t count_code, int32_t spacing_code) {
    return n->values[spacing_code] == 0 ? 1 : greater(floor(n->values[count_code]), 1);
}

/* The block is scaled about its base point, turned, and put at the insertion point, all in the
 * reference's own plane. The lattice turns with it, but is not scaled. */
static ife_status reference_make(reader *r, const dxf_record *insert, const sketch *block,
                                 reference *ref) {
    const dxf_numbers *n = &r->entity.numbers;
    placement plane;
    TRY(entity_load(r, insert));
    TRY(dxf_entity_plane(&r->entity, &plane));
    const double x_scale = dxf_number_or(n, CODE_X_SCALE, 1);
    const double y_scale = dxf_number_or(n, CODE_Y_SCALE, 1);
    if (x_scale == 0 || y_scale == 0)
        return ENTITY_REFUSE(&r->entity, "%s", "has a scale of zero");
    const double columns = copies_of(n, CODE_COLUMNS, CODE_COLUMN_SPACING);
    const double rows = copies_of(n, CODE_ROWS, CODE_ROW_SPACING);
    if (columns * rows * (double)block->total > MOST_STROKES)
        return limit_refuse(r, insert);
    const point along = direction_at(n->values[CODE_ROTATION] / 90), across = turned_left(along);
    placement local = {scaled(along, x_scale), scaled(across, y_scale), dxf_point(n, CODE_POINT)};
    local.origin = minus(local.origin, placed_vector(&local, block->base));
    *ref = (reference){block,
                       placement_within(&plane, &local),
                       placed_vector(&plane, scaled(along, n->values[CODE_COLUMN_SPACING])),
                       placed_vector(&plane, scaled(across, n->values[CODE_ROW_SPACING])),
                       (int32_t)columns,
                       (int32_t)rows};
    return IFE_OK;
}

static ife_status block_read(reader *r, const dxf_record *insert, int64_t k, setting at,
                             sketch *s) {
    const dxf_block *block = &r->index->blocks[k];
    TRY(entity_load(r, &r->index->records[block->first - 1]));
    if (at.selected && (dxf_flags(&r->entity.numbers) & BLOCK_IS_EXTERNAL))
        return DXF_REFUSE(r->source, insert->tags.line,
                          "the block '%.*s' lies in another file; bind it into this one",
                          SPAN_ARGUMENTS(insert->name));
    s->base = dxf_point(&r->entity.numbers, CODE_POINT);
    return sketch_read(r, block, at, s);
}

/* Finds the sketch that an INSERT refers to, and reads it if this is the first to do so. A
 * missing block matters only on a selected layer; elsewhere nothing is found. */
static ife_status block_meet(reader *r, const dxf_record *insert, setting at, sketch **found) {
    const int64_t k = dxf_block_find(r->index, insert->name);
    if (k < 0 && !at.selected)
        return IFE_OK;
    if (k < 0)
        return DXF_REFUSE(r->source, insert->tags.line, "the file has no block '%.*s' to insert",
                          SPAN_ARGUMENTS(insert->name));
    sketch *s = *found = &r->sketches[2 * k + at.selected];
    if (s->state == BEING_READ)
        return DXF_REFUSE(r->source, insert->tags.line, "the block '%.*s' is inserted into itself",
                          SPAN_ARGUMENTS(insert->name));
    if (at.depth + s->nesting > DEEPEST_NESTING)
        return DXF_REFUSE(r->source, insert->tags.line,
                          "blocks are nested deeper than the limit of %d", DEEPEST_NESTING);
    return s->state == READ ? IFE_OK : block_read(r, insert, k, at, s);
}

/* `draws` tells whether anything takes the INSERT's layer. */
static ife_status insert_add(reader *r, const dxf_record *insert, setting inner, sketch *s,
                             bool *draws) {
    sketch *block = NULL;
    TRY(block_meet(r, insert, inner, &block));
    *draws = !block || block->inherits;
    if (!block)
        return IFE_OK;
    s->nesting = block->nesting < s->nesting ? s->nesting : block->nesting + 1;
    if (block->total == 0)
        return IFE_OK;
    if (!ARRAY_RESERVE(s->references, s->reference_capacity, s->reference_count + 1))
        return IFE_NO_MEMORY;
    reference *ref = &s->references[s->reference_count];
    TRY(reference_make(r, insert, block, ref));
    s->reference_count++;
    s->total += (int64_t)ref->columns * ref->rows * block->total;
    return IFE_OK;
}

static ife_status entity_add(reader *r, const dxf_record *record, const dxf_block *block,
                             sketch *s) {
    const int64_t before = s->strokes.count;
    TRY(entity_load(r, record));
    r->entity.block_end = r->index->records + block->end;
    r->entity.pen = (pen){&s->strokes, IN_PLACE, (int32_t)(record - r->index->records)};
    TRY(dxf_entity_draw(&r->entity));
    s->total += s->strokes.count - before;
    r->strokes_read += s->strokes.count - before;
    return IFE_OK;
}

static ife_status sketch_read(reader *r, const dxf_block *block, setting at, sketch *s) {
    s->state = BEING_READ;
    for (int64_t k = block->first; k < block->end; k++) {
        const dxf_record *record = &r->index->records[k];
        if (record->hidden || dxf_is_annotation(record->kind))
            continue;
        const bool inherits = at.depth > 0 && span_equals(record->layer, "0");
        const bool selected =
            inherits ? at.selected : dxf_layer_is_selected(r->layers, record->layer);
        bool draws = true;
        if (span_equals_any_case(record->kind, "INSERT"))
            TRY(insert_add(r, record, (setting){selected, at.depth + 1}, s, &draws));
        else if (selected)
            TRY(entity_add(r, record, block, s));
        if (s->total > MOST_STROKES || r->strokes_read > MOST_STROKES)
            return limit_refuse(r, record);
        if (draws && inherits)
            s->inherits = true;
        else if (draws)
            dxf_layer_note(r->layers, record->layer);
    }
    s->state = READ;
    return IFE_OK;
}

static ife_status sketch_draw(const sketch *s, const placement *map, stroke_list *strokes) {
    for (int64_t k = 0; k < s->strokes.count; k++) {
        const bezier curve = stroke_curve(&s->strokes, k);
        TRY(stroke_add(strokes, &curve, map, s->strokes.items[k].record));
    }
    for (int64_t k = 0; k < s->reference_count; k++) {
        const reference *ref = &s->references[k];
        for (int32_t row = 0; row < ref->rows; row++)
            for (int32_t column = 0; column < ref->columns; column++) {
                placement copy = ref->map;
                const point shift =
                    plus(scaled(ref->column_step, column), scaled(ref->row_step, row));
                copy.origin = plus(copy.origin, shift);
                copy = placement_within(map, &copy);
                TRY(sketch_draw(ref->block, &copy, strokes));
            }
    }
    return IFE_OK;
}

ife_status dxf_model_draw(const dxf_source *source, const dxf_index *index, dxf_layers *layers,
                          int32_t doubt_lines[DOUBT_KINDS], stroke_list *strokes) {
    const int64_t count = 2 * index->block_count + 1;
    reader r = {source, index, layers, NEW(sketch, count), .entity = {.source = source}};
    if (!r.sketches)
        return IFE_NO_MEMORY;
    r.entity.doubt_lines = doubt_lines;
    sketch *model = &r.sketches[count - 1];
    ife_status status = sketch_read(&r, &index->model, (setting){0}, model);
    if (status == IFE_OK)
        status = sketch_draw(model, &IN_PLACE, strokes);
    for (int64_t k = 0; k < count; k++) {
        stroke_list_free(&r.sketches[k].strokes);
        free(r.sketches[k].references);
    }
    free(r.sketches);
    return status;
}
