/* Strips and tiles are decoded directly: libtiff's RGBA interface would keep only 8 bits. */
#include "base/status.h"
#include "picture/picture.h"

#include <stdlib.h>
#include <string.h>
#include <tiffio.h>

enum { LARGEST_BLOCK = INT32_MAX };

typedef struct {
    picture *result;
    TIFF *tiff;
    char complaint[256]; /* libtiff's first */
    uint16_t bits, samples, photometric;
    int colours;      /* how many of the samples make up the grey value */
    bool alpha;       /* the sample after those is opacity */
    bool planes;      /* each sample has blocks of its own */
    uint16_t *map[3]; /* the palette, if any */
    uint32_t block_width, block_height;
} tiff_reader;

#if TIFFLIB_VERSION >= 20221213
__attribute__((format(printf, 4, 0))) static int
on_message(TIFF *tiff, void *user, const char *module, const char *format, va_list arguments) {
    (void)tiff;
    (void)module;
    tiff_reader *r = user;
    if (r && !r->complaint[0])
        vsnprintf(r->complaint, sizeof r->complaint, format, arguments);
    return 1;
}

static TIFF *tiff_open(tiff_reader *r) {
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (!options)
        return NULL;
    TIFFOpenOptionsSetErrorHandlerExtR(options, on_message, r);
    TIFFOpenOptionsSetWarningHandlerExtR(options, on_message, NULL);
    TIFF *tiff = TIFFOpenExt(r->result->path, "rm", options);
    TIFFOpenOptionsFree(options);
    return tiff;
}
#else
/* Before 4.5, libtiff has only process-wide handlers, and those belong to the program. */
static TIFF *tiff_open(tiff_reader *r) {
    return TIFFOpen(r->result->path, "rm");
}
#endif

static ife_status refuse_damaged(const tiff_reader *r) {
    const picture *p = r->result;
    return p->host->refuse(p->host, "file", "%s: the TIFF file is damaged or cut short: %s",
                           p->path, r->complaint[0] ? r->complaint : "its pixels cannot be read");
}

static uint16_t short_field(const tiff_reader *r, uint32_t tag) {
    uint16_t value = 0;
    TIFFGetFieldDefaulted(r->tiff, tag, &value);
    return value;
}

static uint32_t long_field(const tiff_reader *r, uint32_t tag) {
    uint32_t value = 0;
    TIFFGetFieldDefaulted(r->tiff, tag, &value);
    return value;
}

static ife_status samples_describe(tiff_reader *r) {
    const picture *p = r->result;
    r->bits = short_field(r, TIFFTAG_BITSPERSAMPLE);
    r->samples = short_field(r, TIFFTAG_SAMPLESPERPIXEL);
    r->planes = short_field(r, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    if (!TIFFGetField(r->tiff, TIFFTAG_PHOTOMETRIC, &r->photometric))
        r->photometric = PHOTOMETRIC_MINISBLACK;
    if (r->photometric == PHOTOMETRIC_YCBCR && !r->planes &&
        short_field(r, TIFFTAG_COMPRESSION) == COMPRESSION_JPEG &&
        TIFFSetField(r->tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB))
        r->photometric = PHOTOMETRIC_RGB;
    r->colours = r->photometric == PHOTOMETRIC_RGB ? 3 : 1;
    if (r->photometric > PHOTOMETRIC_PALETTE || r->samples < r->colours || r->bits < 1 ||
        r->bits > 16 || short_field(r, TIFFTAG_SAMPLEFORMAT) != SAMPLEFORMAT_UINT)
        return p->host->refuse(p->host, "file",
                               "%s: this kind of TIFF is not supported; save it as grey, palette "
                               "or RGB, with unsigned integers of up to 16 bits",
                               p->path);
    if (r->photometric == PHOTOMETRIC_PALETTE &&
        !TIFFGetField(r->tiff, TIFFTAG_COLORMAP, &r->map[0], &r->map[1], &r->map[2]))
        return refuse_damaged(r);
    uint16_t extras = 0, *kinds = NULL;
    TIFFGetField(r->tiff, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    r->alpha = extras > 0 && r->samples > r->colours && kinds[0] != EXTRASAMPLE_UNSPECIFIED;
    return IFE_OK;
}

/* libtiff has put 16-bit samples in this machine's order; others are packed high bit first. */
static uint32_t sample_at(const uint8_t *row, int64_t index, int bits) {
    if (bits == 8)
        return row[index];
    uint16_t value = 0;
    if (bits == 16)
        memcpy(&value, row + 2 * index, sizeof value);
    else
        for (int64_t bit = index * bits; bit < (index + 1) * bits; bit++)
            value = (uint16_t)(value << 1 | (row[bit / 8] >> (7 - bit % 8) & 1));
    return value;
}

/* What one colour sample adds to its pixel's grey value. */
static uint32_t sample_grey(const tiff_reader *r, int channel, uint32_t value) {
    uint32_t grey = 0;
    switch (r->photometric) {
    case PHOTOMETRIC_PALETTE:
        for (int k = 0; k < 3; k++)
            grey += luma_weight(k) * (r->map[k][value] >> 8);
        return grey;
    case PHOTOMETRIC_RGB:
        return luma_weight(channel) * value;
    case PHOTOMETRIC_MINISWHITE:
        return GREY_UNIT * (r->result->white - value);
    default:
        return GREY_UNIT * value;
    }
}

/* Adds a row of a block, whose first pixel is (left, j), to the picture. */
static void row_convert(const tiff_reader *r, const uint8_t *row, int plane, int64_t left,
                        int64_t j) {
    picture *p = r->result;
    const int stride = r->planes ? 1 : r->samples, used = r->planes ? 1 : r->colours + r->alpha;
    for (int64_t i = 0; i < r->block_width && left + i < p->width; i++)
        for (int k = 0; k < used; k++) {
            const uint32_t value = sample_at(row, i * stride + k, r->bits);
            if (plane + k < r->colours)
                p->grey[j * p->width + left + i] += sample_grey(r, plane + k, value);
            else
                p->translucent |= value < (1U << r->bits) - 1;
        }
}

static ife_status block_read(const tiff_reader *r, uint8_t *block, tmsize_t row_size,
                             uint16_t plane, uint32_t left, uint32_t top) {
    const int64_t below = r->result->height - top;
    const int64_t rows = below < r->block_height ? below : r->block_height;
    const tmsize_t size = rows * row_size;
    const tmsize_t got =
        TIFFIsTiled(r->tiff)
            ? TIFFReadEncodedTile(r->tiff, TIFFComputeTile(r->tiff, left, top, 0, plane), block,
                                  size)
            : TIFFReadEncodedStrip(r->tiff, TIFFComputeStrip(r->tiff, top, plane), block, size);
    if (got != size)
        return refuse_damaged(r);
    for (int64_t j = 0; j < rows; j++)
        row_convert(r, block + j * row_size, plane, left, top + j);
    return IFE_OK;
}

static ife_status blocks_read(tiff_reader *r) {
    const picture *p = r->result;
    const bool tiled = TIFFIsTiled(r->tiff);
    const uint32_t rows = long_field(r, tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP);
    r->block_width = long_field(r, tiled ? TIFFTAG_TILEWIDTH : TIFFTAG_IMAGEWIDTH);
    r->block_height = rows < p->height ? rows : (uint32_t)p->height;
    const tmsize_t row_size = tiled ? TIFFTileRowSize(r->tiff) : TIFFScanlineSize(r->tiff);
    if (row_size <= 0 || r->block_height == 0 || row_size > LARGEST_BLOCK / r->block_height)
        return refuse_damaged(r);
    uint8_t *block = calloc(r->block_height, (size_t)row_size);
    ife_status status = block ? IFE_OK : IFE_NO_MEMORY;
    for (int plane = 0; plane < (r->planes ? r->colours + r->alpha : 1); plane++)
        for (int64_t top = 0; top < p->height; top += r->block_height)
            for (int64_t left = 0; left < p->width && status == IFE_OK; left += r->block_width)
                status =
                    block_read(r, block, row_size, (uint16_t)plane, (uint32_t)left, (uint32_t)top);
    free(block);
    return status;
}

static ife_status pixels_read(tiff_reader *r) {
    picture *p = r->result;
    TRY(samples_describe(r));
    TRY(picture_allocate(p, long_field(r, TIFFTAG_IMAGEWIDTH), long_field(r, TIFFTAG_IMAGELENGTH),
                         r->map[0] ? 8 : r->bits));
    if (!TIFFLastDirectory(r->tiff))
        p->host->warn(p->host, "file", "%s: holds several images; the first is used", p->path);
    if (short_field(r, TIFFTAG_ORIENTATION) != ORIENTATION_TOPLEFT)
        p->host->warn(p->host, "file",
                      "%s: the orientation tag is ignored; the first stored row is on top",
                      p->path);
    return blocks_read(r);
}

ife_status picture_read_tiff(picture *p) {
    tiff_reader r = {.result = p};
    r.tiff = tiff_open(&r);
    if (!r.tiff)
        return refuse_damaged(&r);
    const ife_status status = pixels_read(&r);
    TIFFClose(r.tiff);
    return status;
}
