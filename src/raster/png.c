#include "raster/reader.h"

#include "base/memory.h"

#include <png.h>

/* Deflate's greatest ratio of compression. A file that claims more is refused unread. */
enum { DEFLATE_RATIO = 1032 };

typedef struct {
    raster_reader *reader;
    png_structp png;
    png_infop info;
    png_bytep rows; /* every row when interlaced, since each pass adds to them; otherwise one */
} png_reader;

static void on_error(png_structp png, png_const_charp message) {
    raster_blame(png_get_error_ptr(png), "the PNG file is damaged or cut short: %s", message);
    png_longjmp(png, 1);
}

/* Warnings concern chunks that do not affect the pixels. */
static void on_warning(png_structp png, png_const_charp message) {
    (void)png;
    (void)message;
}

static double sample_at(png_const_bytep bytes, int64_t index, bool wide) {
    return wide ? png_get_uint_16(bytes + 2 * index) : bytes[index];
}

static void row_convert(raster_reader *r, png_const_bytep bytes, int channels, double *values) {
    raster *p = r->result;
    const bool wide = p->white > 255;
    for (int64_t i = 0; i < p->width; i++)
        values[i] = sample_at(bytes, i * channels, wide);
    for (int64_t i = 0; channels >= 3 && i < p->width; i++)
        values[i] = raster_luma(p, values[i], sample_at(bytes, i * channels + 1, wide),
                                sample_at(bytes, i * channels + 2, wide));
    for (int64_t i = 0; channels % 2 == 0 && i < p->width; i++)
        r->translucent |= sample_at(bytes, (i + 1) * channels - 1, wide) < p->white;
}

/* An index beyond the file's palette is black, as libpng shows it. */
static ife_status palette_read(const png_reader *r) {
    raster *p = r->reader->result;
    png_colorp colours = NULL;
    png_bytep opacity = NULL;
    int count = 0, opacities = 0;
    p->palette_size = PNG_MAX_PALETTE_LENGTH;
    p->palette = NEW(double, p->palette_size);
    if (!p->palette)
        return FAIL_MEMORY(r->reader->error);
    png_get_PLTE(r->png, r->info, &colours, &count);
    for (int k = 0; k < count; k++)
        p->palette[k] = raster_luma(p, colours[k].red, colours[k].green, colours[k].blue);
    png_get_tRNS(r->png, r->info, &opacity, &opacities, NULL);
    for (int64_t i = 0; opacities > 0 && i < p->width * p->height; i++)
        r->reader->translucent |= p->values[i] < opacities && opacity[(int)p->values[i]] < 255;
    return IFE_OK;
}

static ife_status pixels_read(png_reader *r) {
    raster *p = r->reader->result;
    int64_t page = 0;
    png_set_user_limits(r->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_read_info(r->png, r->info);
    const int64_t width = png_get_image_width(r->png, r->info);
    const int64_t height = png_get_image_height(r->png, r->info);
    const bool indexed = png_get_color_type(r->png, r->info) == PNG_COLOR_TYPE_PALETTE;
    if (width * height <= MAX_PIXELS &&
        (int64_t)png_get_rowbytes(r->png, r->info) * height / DEFLATE_RATIO > r->reader->size)
        png_error(r->png, "it is too small for its pixels");
    TRY(raster_page(r->reader, 1, &page));
    TRY(raster_allocate(r->reader, width, height));
    p->white = (1 << png_get_bit_depth(r->png, r->info)) - 1;
    png_set_packing(r->png);
    const int passes = png_set_interlace_handling(r->png);
    png_read_update_info(r->png, r->info);
    const size_t row_size = png_get_rowbytes(r->png, r->info);
    r->rows = memory_new(passes > 1 ? height : 1, row_size);
    if (!r->rows)
        return FAIL_MEMORY(r->reader->error);
    for (int pass = 1; pass <= passes; pass++)
        for (int64_t j = 0; j < height; j++) {
            png_bytep row = r->rows + (passes > 1 ? (size_t)j * row_size : 0);
            png_read_row(r->png, row, NULL);
            if (pass == passes)
                row_convert(r->reader, row, png_get_channels(r->png, r->info),
                            p->values + j * width);
        }
    png_read_end(r->png, NULL);
    return indexed ? palette_read(r) : IFE_OK;
}

/* Apart from its caller, so that the jump clobbers none of that one's variables. */
static ife_status pixels_read_guarded(png_reader *r) {
    if (setjmp(png_jmpbuf(r->png)))
        return IFE_BAD_INPUT;
    return pixels_read(r);
}

ife_status raster_read_png(raster_reader *reader) {
    png_reader r = {.reader = reader};
    reader->result->format = RASTER_PNG;
    r.png = png_create_read_struct(PNG_LIBPNG_VER_STRING, reader, on_error, on_warning);
    r.info = png_create_info_struct(r.png);
    png_init_io(r.png, reader->file);
    const ife_status status = r.info ? pixels_read_guarded(&r) : FAIL_MEMORY(reader->error);
    png_destroy_read_struct(&r.png, &r.info, NULL);
    free(r.rows);
    return status;
}
