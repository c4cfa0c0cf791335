/* The layers that the key `layer` selects, and their names as the user sees them. */
#ifndef DRAWING_DXF_LAYERS_H
#define DRAWING_DXF_LAYERS_H

#include "drawing/dxf_index.h"

#include <iconv.h>

enum { LAYER_NAME_SIZE = 1024 /* 255 characters */, MOST_CHOSEN = 64, MOST_LISTED = 12 };

typedef struct {
    char text[LAYER_NAME_SIZE];
} layer_name;

typedef struct {
    span chosen[MOST_CHOSEN]; /* none selects all */
    bool used[MOST_CHOSEN];
    int32_t chosen_count;
    bool converts;
    iconv_t converter;            /* from the file's code page */
    span listed[MOST_LISTED + 1]; /* the first layers with something drawn on them */
    int32_t listed_count;
} dxf_layers;

/* `key` is a comma list, or NULL. The layers are to be closed even after a failure. */
ife_status dxf_layers_open(const dxf_source *source, const dxf_index *index, const char *key,
                           dxf_layers *layers);
void dxf_layers_close(dxf_layers *layers);

/* In UTF-8, from the file's spelling. */
layer_name dxf_layer_name(const dxf_layers *layers, span spelt);

bool dxf_layer_is_selected(const dxf_layers *layers, span spelt);

/* Notes that something is drawn on a layer. */
void dxf_layer_note(dxf_layers *layers, span spelt);

/* "'a', 'b'": the layers that were noted. */
layer_name dxf_layers_list(const dxf_layers *layers);

/* Refuses the key if it names a layer that was never noted. */
ife_status dxf_layers_check(const dxf_source *source, const dxf_layers *layers);

#endif
