#include "drawing/dxf_index.h"

#include "base/memory.h"
#include "base/status.h"

enum { CODE_PAGE_NAME = 3, CODE_VARIABLE = 9, CODE_INVISIBLE = 60, CODE_PAPER_SPACE = 67 };

/* Entities, polyline vertices, blocks and layers together. Each takes 80 bytes. */
enum { MOST_RECORDS = 1 << 22 };

typedef struct {
    const dxf_source *source;
    dxf_index *index;
    dxf_cursor cursor;
    dxf_tag next; /* the first tag of the next record */
} scanner;

/* Passes over the next record. The whole header is one, since its variables have no code 0. */
static ife_status record_take(scanner *s, dxf_record *r) {
    *r = (dxf_record){.kind = s->next.value, .layer = span_of("0"), .tags = s->cursor};
    r->name = span_of("");
    for (bool names_code_page = false;;) {
        TRY(dxf_tag_take(s->source, &s->cursor, &s->next));
        const span value = s->next.value;
        const int32_t code = s->next.code;
        if (code <= CODE_KIND)
            return IFE_OK;
        if (code == CODE_LAYER && span_length(value) > 0)
            r->layer = value;
        else if (code == CODE_NAME && span_length(r->name) == 0)
            r->name = value;
        else if (code == CODE_INVISIBLE || code == CODE_PAPER_SPACE)
            r->hidden |= span_equals(value, "1");
        else if (code == CODE_VARIABLE)
            names_code_page = span_equals_any_case(value, "$DWGCODEPAGE");
        else if (code == CODE_PAGE_NAME && names_code_page)
            s->index->code_page = value;
    }
}

static ife_status record_keep(scanner *s, const dxf_record *r) {
    dxf_index *index = s->index;
    if (index->record_count == MOST_RECORDS)
        return DXF_REFUSE(s->source, r->tags.line,
                          "the drawing has more than the limit of %d entities and vertices",
                          MOST_RECORDS);
    if (!ARRAY_RESERVE(index->records, index->record_capacity, index->record_count + 1))
        return IFE_NO_MEMORY;
    index->records[index->record_count++] = *r;
    return IFE_OK;
}

/* A block runs from BLOCK to the next one. Its ENDBLK stays in it, and draws nothing. */
static ife_status block_record_keep(scanner *s, const dxf_record *r) {
    dxf_index *index = s->index;
    TRY(record_keep(s, r));
    if (span_equals_any_case(r->kind, "BLOCK")) {
        if (!ARRAY_RESERVE(index->blocks, index->block_capacity, index->block_count + 1))
            return IFE_NO_MEMORY;
        index->blocks[index->block_count++] =
            (dxf_block){.first = index->record_count, .name = r->name};
    }
    if (index->block_count > 0)
        index->blocks[index->block_count - 1].end = index->record_count;
    return IFE_OK;
}

static ife_status section_scan(scanner *s, const dxf_record *section) {
    dxf_index *index = s->index;
    const bool entities = span_equals_any_case(section->name, "ENTITIES");
    const bool blocks = span_equals_any_case(section->name, "BLOCKS");
    const bool tables = span_equals_any_case(section->name, "TABLES");
    const int64_t first = index->record_count;
    for (;;) {
        if (s->next.code == CODE_END || span_equals_any_case(s->next.value, "EOF"))
            return DXF_REFUSE(s->source, s->next.line,
                              "the file is cut short: it ends inside the section %.*s",
                              SPAN_ARGUMENTS(section->name));
        dxf_record r;
        TRY(record_take(s, &r));
        if (span_equals_any_case(r.kind, "ENDSEC"))
            break;
        if (blocks)
            TRY(block_record_keep(s, &r));
        else if (entities || (tables && span_equals_any_case(r.kind, "LAYER")))
            TRY(record_keep(s, &r));
        else if (span_equals_any_case(r.kind, "SPATIAL_FILTER"))
            index->clip_line = r.tags.line;
    }
    if (entities && index->model.end > index->model.first)
        return DXF_REFUSE(s->source, section->tags.line, "%s", "a second section ENTITIES");
    if (entities)
        index->model = (dxf_block){.first = first, .end = index->record_count};
    if (tables)
        index->layers = (dxf_block){.first = first, .end = index->record_count};
    return IFE_OK;
}

int dxf_names_compare(span a, span b) {
    for (; a.begin < a.end && b.begin < b.end; a.begin++, b.begin++)
        if (ascii_lower(*a.begin) != ascii_lower(*b.begin))
            return ascii_lower(*a.begin) - ascii_lower(*b.begin);
    return (a.begin < a.end) - (b.begin < b.end);
}

static int by_name(const void *a, const void *b) {
    return dxf_names_compare(((const dxf_block *)a)->name, ((const dxf_block *)b)->name);
}

ife_status dxf_index_build(const dxf_source *source, span text, dxf_index *index) {
    *index = (dxf_index){.code_page = span_of("")};
    scanner s = {source, index, .cursor = {text, 0}};
    if (dxf_tag_take(source, &s.cursor, &s.next) != IFE_OK || s.next.code != CODE_KIND)
        return DXF_REFUSE(source, s.cursor.line > 0 ? s.cursor.line : 1, "%s",
                          "this is not a text DXF file, which starts with the lines 0 and SECTION; "
                          "a list of points needs `curve = polygon` or `spline`");
    while (s.next.code != CODE_END && !span_equals_any_case(s.next.value, "EOF")) {
        dxf_record section;
        TRY(record_take(&s, &section));
        /* Some programs close the header twice. */
        if (span_equals_any_case(section.kind, "ENDSEC"))
            continue;
        if (!span_equals_any_case(section.kind, "SECTION"))
            return DXF_REFUSE(source, section.tags.line, "'%.*s' stands where a SECTION should",
                              SPAN_ARGUMENTS(section.kind));
        TRY(section_scan(&s, &section));
    }
    if (index->block_count > 0)
        qsort(index->blocks, (size_t)index->block_count, sizeof *index->blocks, by_name);
    return IFE_OK;
}

void dxf_index_free(dxf_index *index) {
    free(index->records);
    free(index->blocks);
}

int64_t dxf_block_find(const dxf_index *index, span name) {
    if (index->block_count == 0)
        return -1;
    const dxf_block *found = bsearch(&(dxf_block){.name = name}, index->blocks,
                                     (size_t)index->block_count, sizeof *index->blocks, by_name);
    return found ? found - index->blocks : -1;
}
