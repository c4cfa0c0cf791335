/* The area that the closed loops of a DXF drawing bound. The instance is a curved figure. */
#include "drawing/dxf_figure.h"
#include "outline/whole_file.h"

#include <stdlib.h>

enum { FILE_NAME, LAYER, SCALE, TOLERANCE };

static ife_status dxf_create(ife_host *host, const ife_argument *arguments, void **self) {
    const dxf_options options = {
        .layers = arguments[LAYER].given ? arguments[LAYER].text : NULL,
        .scale = arguments[SCALE].numbers[0],
        .tolerance = arguments[TOLERANCE].given ? arguments[TOLERANCE].numbers[0] : 0};
    if (options.scale <= 0)
        return host->refuse(host, "scale", "the scale must be positive, not %g", options.scale);
    if (arguments[TOLERANCE].given && options.tolerance <= 0)
        return host->refuse(host, "tolerance", "the tolerance must be positive, not %g",
                            options.tolerance);
    curved_figure *f = host->allocate(host, 1, sizeof *f);
    if (!f)
        return IFE_NO_MEMORY;
    *self = f;
    const dxf_source source = {host, arguments[FILE_NAME].path};
    char *bytes = NULL;
    size_t size = 0;
    ife_status status = whole_file_read(host, source.path, &bytes, &size);
    if (status == IFE_OK)
        status = dxf_figure_read(&source, (span){bytes, bytes + size}, &options, f);
    free(bytes);
    return status;
}

static const ife_parameter parameters[] = {
    {"file", "a text DXF file; a loop inside another is a hole", IFE_PARAMETER_PATH,
     .required = true, .example = "dxf-example.dxf"},
    {"layer", "the layers to read, with commas between them; all unless given",
     .type = IFE_PARAMETER_TEXT},
    {"scale", "the length of one of the drawing's units", IFE_PARAMETER_NUMBERS, 1, .fallback = "1",
     .example = "0.01"},
    {"tolerance", "the widest gap to close, in the drawing's units", IFE_PARAMETER_NUMBERS,
     .count = 1},
    {0},
};

static const ife_curve dxf = {
    .head = {IFE_CURVE_HEAD, .name = "dxf", .summary = "the closed loops of a CAD drawing",
             .parameters = parameters, .create = dxf_create},
    .level = figure_level,
    .bounds = figure_bounds,
    .segment_count = curved_figure_segment_count,
    .segment = curved_figure_segment,
};
IFE_PLUGIN(dxf);
