#include "base/status.h"
#include "picture/picture.h"

#include <png.h>
#include <stdlib.h>

typedef struct {
    picture *result;
    png_structp png;
    png_infop info;
    png_bytep rows; /* every row when interlaced, since each pass adds to them; otherwise one */
} png_reader;

static void on_error(png_structp png, png_const_charp message) {
    const picture *p = png_get_error_ptr(png);
    p->host->refuse(p->host, "file", "%s: the PNG file is damaged or cut short: %s", p->path,
                    message);
    png_longjmp(png, 1);
}

/* Warnings concern chunks that do not affect the pixels. */
static void on_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static void row_convert(picture *p, png_const_bytep bytes, int channels, uint32_t *grey) {
    const int colours = channels < 3 ? 1 : 3;
    const bool wide = p->white > 255;
    for (int64_t i = 0; i < p->width; i++)
        for (int k = 0; k < channels; k++, bytes += wide ? 2 : 1) {
            const uint32_t value = wide ? png_get_uint_16(bytes) : *bytes;
            if (k < colours)
                grey[i] += value * (colours == 1 ? GREY_UNIT : luma_weight(k));
            else
                p->translucent |= value < p->white;
        }
}

static ife_status pixels_read(png_reader *r) {
    picture *p = r->result;
    png_read_info(r->png, r->info);
    const bool palette = png_get_color_type(r->png, r->info) == PNG_COLOR_TYPE_PALETTE;
    TRY(picture_allocate(p, png_get_image_width(r->png, r->info),
                         png_get_image_height(r->png, r->info),
                         palette ? 8 : png_get_bit_depth(r->png, r->info)));
    if (palette)
        png_set_palette_to_rgb(r->png);
    else
        png_set_packing(r->png);
    const int passes = png_set_interlace_handling(r->png);
    png_read_update_info(r->png, r->info);
    const size_t row_size = png_get_rowbytes(r->png, r->info);
    r->rows = calloc(passes > 1 ? (size_t)p->height : 1, row_size);
    if (!r->rows)
        return IFE_NO_MEMORY;
    for (int pass = 1; pass <= passes; pass++)
        for (int64_t j = 0; j < p->height; j++) {
            png_bytep row = r->rows + (passes > 1 ? (size_t)j * row_size : 0);
            png_read_row(r->png, row, NULL);
            if (pass == passes)
                row_convert(p, row, png_get_channels(r->png, r->info), p->grey + j * p->width);
        }
    png_read_end(r->png, NULL);
    return IFE_OK;
}

/* Apart from its caller, so that the jump clobbers none of that one's variables. */
static ife_status pixels_read_guarded(png_reader *r) {
    if (setjmp(png_jmpbuf(r->png)))
        return IFE_BAD_INPUT;
    return pixels_read(r);
}

ife_status picture_read_png(picture *p, FILE *file) {
    png_reader r = {.result = p};
    r.png = png_create_read_struct(PNG_LIBPNG_VER_STRING, p, on_error, on_warning);
    r.info = png_create_info_struct(r.png);
    png_init_io(r.png, file);
    const ife_status status = r.info ? pixels_read_guarded(&r) : IFE_NO_MEMORY;
    png_destroy_read_struct(&r.png, &r.info, NULL);
    free(r.rows);
    return status;
}
