#include "drawing/dxf_figure.h"

#include "base/status.h"
#include "base/text.h"
#include "drawing/chain.h"
#include "drawing/curve_contact.h"
#include "drawing/dxf_blocks.h"
#include "formula/encoding.h"
#include "outline/foreign_format.h"

#include <stdlib.h>
#include <string.h>

enum { CODE_COLOUR = 62 /* negative on a layer that is off */, LAYER_FROZEN = 1 };

/* A circle takes 16, for its 4 strokes. */
enum { MOST_CHORDS = 8 * MOST_STROKES };

typedef struct {
    const dxf_source *source;
    const dxf_options *options;
    dxf_index index;
    dxf_layers layers;
    int32_t doubt_lines[DOUBT_KINDS];
    stroke_list strokes;
} reading;

/* ---- Messages */

typedef struct {
    char text[512];
} phrase;

static int32_t line_of(const reading *r, int32_t record) {
    return r->index.records[record].tags.line;
}

/* "the LINE of line 12" */
static phrase entity_phrase(const reading *r, int32_t record) {
    phrase p;
    text_format(p.text, sizeof p.text, "the %.*s of line %d",
                SPAN_ARGUMENTS(r->index.records[record].kind), line_of(r, record));
    return p;
}

/* In the drawing's coordinates. Adding 0 turns -0 into 0. */
static phrase place_phrase(const reading *r, point at) {
    phrase p;
    text_format(p.text, sizeof p.text, "(%.9g, %.9g)", at.x / r->options->scale + 0.0,
                at.y / r->options->scale + 0.0);
    return p;
}

static phrase layer_advice(const reading *r) {
    phrase p = {""};
    if (r->layers.listed_count > 1 && r->layers.chosen_count != 1)
        text_format(p.text, sizeof p.text, "; `layer` chooses among %s",
                    dxf_layers_list(&r->layers).text);
    return p;
}

static ife_status chain_refuse(const reading *r, const chain_fault *fault) {
    const span kind = r->index.records[fault->record].kind;
    const int32_t other = fault->other_record < 0 ? fault->record : fault->other_record;
    if (fault->kind == CHAIN_BRANCH)
        return DXF_REFUSE(r->source, line_of(r, fault->record),
                          "the outline branches or touches itself at %s, where %d ends meet, "
                          "among them this %.*s and %s; loops must stay apart%s",
                          place_phrase(r, fault->place).text, fault->ends, SPAN_ARGUMENTS(kind),
                          entity_phrase(r, other).text, layer_advice(r).text);
    phrase nearest = {""};
    if (fault->other_record >= 0)
        text_format(nearest.text, sizeof nearest.text,
                    ", and the nearest other is %.3g away, at %s on %s",
                    distance(fault->place, fault->other_place) / r->options->scale,
                    place_phrase(r, fault->other_place).text, entity_phrase(r, other).text);
    return DXF_REFUSE(r->source, line_of(r, fault->record),
                      "the outline has a gap: this %.*s has a loose end at %s%s; close it, or "
                      "bridge it with `tolerance`%s",
                      SPAN_ARGUMENTS(kind), place_phrase(r, fault->place).text, nearest.text,
                      layer_advice(r).text);
}

static ife_status contact_refuse(const reading *r, const chained_loops *loops) {
    const curved_figure *f = &loops->figure;
    contact c = {0};
    const ife_status status = curve_contact_find(&f->chords, &c);
    if (status == IFE_NO_MEMORY || (status == IFE_OK && !c.found))
        return status;
    const int32_t first = loops->records[f->chords.bends[c.edges[0]].curve - f->segments];
    const int32_t second = loops->records[f->chords.bends[c.edges[1]].curve - f->segments];
    if (status != IFE_OK)
        return DXF_REFUSE(r->source, line_of(r, first),
                          "near %s, more curves run close together than can be searched for "
                          "crossings; split the drawing into several regions",
                          place_phrase(r, c.place).text);
    return DXF_REFUSE(r->source, line_of(r, first),
                      "this %.*s crosses or touches %s at %s; loops that meet need a region each%s",
                      SPAN_ARGUMENTS(r->index.records[first].kind), entity_phrase(r, second).text,
                      place_phrase(r, c.place).text, layer_advice(r).text);
}

static ife_status emptiness_refuse(const reading *r) {
    const dxf_source *source = r->source;
    if (r->doubt_lines[DOUBT_HATCH] > 0)
        return DXF_REFUSE(source, r->doubt_lines[DOUBT_HATCH], "%s",
                          "a HATCH is not supported, and there is no other outline; have its "
                          "boundary drawn as a polyline");
    source->host->refuse(source->host, "file",
                         "%s: has no outline in model space; paper space, text and dimensions are "
                         "ignored",
                         source->path);
    return IFE_BAD_INPUT;
}

/* What CAD programs do not show would come as a surprise. */
static ife_status hidden_layers_warn(const reading *r) {
    for (int64_t k = r->index.layers.first; k < r->index.layers.end; k++) {
        const dxf_record *layer = &r->index.records[k];
        bool drawn = false;
        for (int32_t j = 0; j < r->layers.listed_count; j++)
            drawn |= dxf_names_compare(layer->name, r->layers.listed[j]) == 0;
        if (!drawn)
            continue;
        dxf_numbers n;
        TRY(dxf_numbers_read(r->source, layer->tags, &n));
        if (n.values[CODE_COLOUR] < 0 || (dxf_flags(&n) & LAYER_FROZEN))
            DXF_WARN(r->source, layer->tags.line,
                     "the layer '%s' is off or frozen, yet is read like the others%s",
                     dxf_layer_name(&r->layers, layer->name).text, layer_advice(r).text);
    }
    return IFE_OK;
}

static ife_status doubts_warn(const reading *r) {
    static const char *const warnings[DOUBT_KINDS] = {
        [DOUBT_HATCH] = "this HATCH is ignored, like any other: only the curves that are drawn "
                        "bound the region",
        [DOUBT_SLOPE] = "this entity does not lie at one height; the drawing is seen from above",
        [DOUBT_EMPTY_ARC] = "this arc starts and ends at one angle, and is ignored",
        [DOUBT_FIT_POINTS] =
            "this SPLINE has only fit points, and programs differ in the curve "
            "that they draw through those; export control points to be sure of it"};
    for (int k = 0; k < DOUBT_KINDS; k++)
        if (r->doubt_lines[k] > 0)
            DXF_WARN(r->source, r->doubt_lines[k], "%s", warnings[k]);
    if (r->index.clip_line > 0)
        DXF_WARN(r->source, r->index.clip_line, "%s",
                 "a block reference is clipped, but blocks are read whole");
    return r->layers.chosen_count == 0 ? hidden_layers_warn(r) : IFE_OK;
}

/* ---- The steps */

static ife_status strokes_scale(reading *r) {
    stroke_list *strokes = &r->strokes;
    for (int64_t k = 0; k < strokes->count; k++) {
        const stroke *s = &strokes->items[k];
        for (point *p = strokes->points + s->first; p <= strokes->points + s->first + s->degree;
             p++) {
            *p = scaled(*p, r->options->scale);
            if (!(fabs(p->x) <= LARGEST_COORDINATE && fabs(p->y) <= LARGEST_COORDINATE))
                return DXF_REFUSE(r->source, line_of(r, s->record),
                                  "once placed and scaled, this entity reaches beyond %g",
                                  LARGEST_COORDINATE);
        }
    }
    const ife_box box = strokes_box(strokes);
    if (box_size(&box) <= 0)
        return emptiness_refuse(r);
    if (box_size(&box) < SMALLEST_SIZE)
        return DXF_REFUSE(r->source, line_of(r, strokes->items[0].record),
                          "once scaled, the drawing is smaller than %g", SMALLEST_SIZE);
    return IFE_OK;
}

static ife_status figure_make(reading *r, span text, curved_figure *result) {
    const dxf_source *source = r->source;
    TRY(foreign_format_refuse(source->host, source->path, text, WANTED_DXF));
    TRY(dxf_index_build(source, text, &r->index));
    TRY(dxf_layers_open(source, &r->index, r->options->layers, &r->layers));
    TRY(dxf_model_draw(source, &r->index, &r->layers, r->doubt_lines, &r->strokes));
    TRY(dxf_layers_check(source, &r->layers));
    TRY(strokes_scale(r));
    chained_loops loops;
    TRY(strokes_chain(source->host, &r->strokes, r->options->tolerance * r->options->scale,
                      &loops));
    if (loops.fault.kind != CHAIN_CLOSED)
        return chain_refuse(r, &loops.fault);
    if (loops.figure.loop_count == 0)
        return emptiness_refuse(r);
    const ife_status status =
        curved_figure_index(source->host, INFINITY, MOST_CHORDS, &loops.figure);
    if (status == IFE_BAD_INPUT)
        return source->host->refuse(source->host, "file",
                                    "%s: its curves wind too much: following them takes more than "
                                    "the limit of %d chords",
                                    source->path, MOST_CHORDS);
    TRY(status);
    TRY(contact_refuse(r, &loops));
    *result = loops.figure;
    return doubts_warn(r);
}

static ife_status text_draw(const dxf_source *source, span text, const dxf_options *options,
                            curved_figure *result) {
    reading r = {.source = source, .options = options};
    const ife_status status = figure_make(&r, text, result);
    stroke_list_free(&r.strokes);
    dxf_layers_close(&r.layers);
    dxf_index_free(&r.index);
    return status;
}

/* Text of single bytes is read as it is, since its code page is only named inside it. */
ife_status dxf_figure_read(const dxf_source *source, span bytes, const dxf_options *options,
                           curved_figure *result) {
    const size_t size = span_length(bytes);
    const bool wide = size >= 4 && memchr(bytes.begin, 0, 4);
    if (!wide) {
        const bool marked = strncmp(bytes.begin, "\xEF\xBB\xBF", 3) == 0;
        return text_draw(source, (span){bytes.begin + (marked ? 3 : 0), bytes.end}, options,
                         result);
    }
    char *text = NULL;
    size_t length = 0;
    ife_error error;
    ife_status status = text_convert(source->path, bytes.begin, size, &text, &length, &error);
    if (status == IFE_BAD_INPUT)
        source->host->refuse(source->host, "file", "%s", error.message);
    if (status == IFE_OK)
        status = text_draw(source, (span){text, text + length}, options, result);
    free(text);
    return status;
}
