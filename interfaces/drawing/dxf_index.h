/* Where a DXF file's entities and blocks are. An entity's numbers are left in the text until it is
 * needed, so that what is not selected can neither slow the reading nor spoil it. */
#ifndef DRAWING_DXF_INDEX_H
#define DRAWING_DXF_INDEX_H

#include "drawing/dxf_tags.h"

typedef struct {
    span kind, layer, name; /* as the file spells them; `name` is a block's or a layer's */
    dxf_cursor tags;        /* those after its kind, whose line this has */
    bool hidden;            /* invisible, or in paper space */
} dxf_record;

/* The records from `first` to before `end`. A block's own record comes just before them. */
typedef struct {
    int64_t first, end;
    span name;
} dxf_block;

typedef struct {
    dxf_record *records;
    int64_t record_count, record_capacity;
    dxf_block *blocks; /* sorted by name */
    int64_t block_count, block_capacity;
    dxf_block model, layers; /* the section ENTITIES, and the table of layers */
    span code_page;          /* $DWGCODEPAGE */
    int32_t clip_line;       /* of a boundary that clips some block reference, or 0 */
} dxf_index;

/* The index points into the text. It is to be freed even after a failure. */
ife_status dxf_index_build(const dxf_source *source, span text, dxf_index *index);
void dxf_index_free(dxf_index *index);

/* -1 when there is none. */
int64_t dxf_block_find(const dxf_index *index, span name);

/* Like strcmp, but DXF's names are the same in any case. */
int dxf_names_compare(span a, span b);

#endif
