/* Strips and tiles are decoded directly: libtiff's RGBA interface would keep only 8 bits. */
#include "raster/reader.h"

#include "base/memory.h"
#include "base/text.h"
#include "raster/sample_type.h"

#include <math.h>
#include <string.h>
#include <tiffio.h>

enum { LARGEST_BLOCK = INT32_MAX, MOST_CHANNELS = 4 };

/* More than LZW, PackBits or Deflate can compress anything. */
enum { BEST_RATIO = 4096 };

typedef struct {
    raster_reader *reader;
    TIFF *tiff;
    char complaint[256]; /* libtiff's first */
    sample_type type;
    uint16_t samples, photometric;
    int32_t band;       /* the first sample that is read */
    int32_t colours;    /* how many samples, from that one on, make up the value */
    bool alpha;         /* the sample after those is opacity */
    bool planes;        /* each sample has blocks of its own */
    int64_t later_page; /* in a stack under one directory: how many pages precede this one */
    int64_t block_width, block_height, row_size;
    uint8_t *blocks; /* one, or one for each plane that is read */
    double *lines;   /* a block's row, for each channel */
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
    TIFF *tiff = TIFFOpenExt(r->reader->request->path, "rm", options);
    TIFFOpenOptionsFree(options);
    return tiff;
}
#else
/* Before 4.5, libtiff has only process-wide handlers, and those belong to the program. */
static TIFF *tiff_open(tiff_reader *r) {
    return TIFFOpen(r->reader->request->path, "rm");
}
#endif

static ife_status refuse_damaged(const tiff_reader *r) {
    return RASTER_REFUSE(r->reader, "the TIFF file is damaged or cut short: %s",
                         r->complaint[0] ? r->complaint : "its pixels cannot be read");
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

static const char *text_field(const tiff_reader *r, uint32_t tag) {
    const char *text = NULL;
    return TIFFGetField(r->tiff, tag, &text) && text ? text : "";
}

static ife_status samples_describe(tiff_reader *r) {
    const uint16_t format = short_field(r, TIFFTAG_SAMPLEFORMAT);
    const uint16_t compression = short_field(r, TIFFTAG_COMPRESSION);
    r->type.kind = format == SAMPLEFORMAT_IEEEFP ? SAMPLE_FLOAT
                   : format == SAMPLEFORMAT_INT  ? SAMPLE_SIGNED
                                                 : SAMPLE_UNSIGNED;
    r->type.bits = short_field(r, TIFFTAG_BITSPERSAMPLE);
    r->samples = short_field(r, TIFFTAG_SAMPLESPERPIXEL);
    r->planes = short_field(r, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE;
    if (!TIFFGetField(r->tiff, TIFFTAG_PHOTOMETRIC, &r->photometric))
        r->photometric = PHOTOMETRIC_MINISBLACK;
    if (r->photometric == PHOTOMETRIC_YCBCR && !r->planes && compression == COMPRESSION_JPEG &&
        TIFFSetField(r->tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB))
        r->photometric = PHOTOMETRIC_RGB;
    r->colours = r->photometric == PHOTOMETRIC_RGB ? 3 : 1;
    const bool indexed = r->photometric == PHOTOMETRIC_PALETTE;
    if ((r->photometric > PHOTOMETRIC_PALETTE && r->samples > 1) || r->samples < r->colours ||
        format > SAMPLEFORMAT_VOID || !sample_type_is_known(r->type) ||
        (indexed && (r->type.kind != SAMPLE_UNSIGNED || r->type.bits > 16)) ||
        long_field(r, TIFFTAG_IMAGEDEPTH) > 1)
        return RASTER_REFUSE(r->reader, "this kind of TIFF is not supported; save it as grey, "
                                        "palette or RGB pages, of integers or real numbers");
    if (!TIFFIsCODECConfigured(compression))
        return RASTER_REFUSE(r->reader, "libtiff cannot decode compression %d; save it without",
                             compression);
    uint16_t extras = 0, *kinds = NULL;
    TIFFGetField(r->tiff, TIFFTAG_EXTRASAMPLES, &extras, &kinds);
    r->alpha = extras > 0 && r->samples > r->colours && kinds[0] != EXTRASAMPLE_UNSPECIFIED;
    return IFE_OK;
}

/* ImageJ saves a large stack as one directory, with the other pages' pixels straight after the
 * first's, and so does tifffile when told to truncate. Only the description counts them. */
static int64_t described_pages(const tiff_reader *r) {
    const char *text = text_field(r, TIFFTAG_IMAGEDESCRIPTION);
    const char *images = strstr(text, "\nimages="), *shape = strstr(text, "\"shape\": [");
    double count = 1;
    if (strncmp(text, "ImageJ=", strlen("ImageJ=")) == 0 && images) {
        count = (double)strtoll(images + strlen("\nimages="), NULL, 10);
    } else if (shape && strstr(text, "\"truncated\": true")) {
        for (char *end = strchr(shape, '['); *end == '[' || *end == ',';)
            count *= (double)strtoll(end + 1, &end, 10);
        count /= (double)long_field(r, TIFFTAG_IMAGEWIDTH) * long_field(r, TIFFTAG_IMAGELENGTH) *
                 r->samples;
    }
    const bool raw =
        short_field(r, TIFFTAG_COMPRESSION) == COMPRESSION_NONE && !TIFFIsTiled(r->tiff);
    return raw && count > 1 && count < INT32_MAX ? (int64_t)count : 1;
}

/* Whether each sample is a page: the bands of a grey picture, as in a GeoTIFF, or a stack of three
 * or four arrays, which tifffile tags as planes of colour. */
static bool has_bands(const tiff_reader *r) {
    if (r->colours == 1)
        return r->samples > 1 && !r->alpha;
    return r->planes && r->reader->request->page > 0 &&
           strstr(text_field(r, TIFFTAG_IMAGEDESCRIPTION), "\"shape\": [");
}

static ife_status page_open(tiff_reader *r) {
    const int64_t directories = TIFFNumberOfDirectories(r->tiff);
    int64_t page = 0;
    if (directories > 1) {
        TRY(raster_page(r->reader, directories, &page));
        if (page > 0 && !TIFFSetDirectory(r->tiff, (tdir_t)page))
            return refuse_damaged(r);
        return samples_describe(r);
    }
    TRY(samples_describe(r));
    const int64_t described = described_pages(r);
    if (described > 1 || !has_bands(r))
        return raster_page(r->reader, described, &r->later_page);
    TRY(raster_page(r->reader, r->samples, &page));
    r->band = (int32_t)page;
    r->colours = 1;
    r->alpha = false;
    return IFE_OK;
}

static ife_status palette_read(const tiff_reader *r) {
    raster *p = r->reader->result;
    const uint16_t *red = NULL, *green = NULL, *blue = NULL;
    if (!TIFFGetField(r->tiff, TIFFTAG_COLORMAP, &red, &green, &blue))
        return refuse_damaged(r);
    p->palette_size = 1 << r->type.bits;
    p->palette = NEW(double, p->palette_size);
    if (!p->palette)
        return FAIL_MEMORY(r->reader->error);
    for (int32_t k = 0; k < p->palette_size; k++)
        p->palette[k] = raster_luma(p, red[k] >> 8, green[k] >> 8, blue[k] >> 8);
    return IFE_OK;
}

/* A strip of the first page, moved on by whole pages. */
static bool later_strip_read(const tiff_reader *r, uint32_t strip, uint8_t *block, int64_t size) {
    const raster_reader *reader = r->reader;
    const int64_t page_size = r->row_size * reader->result->height * (r->planes ? r->samples : 1);
    const uint64_t start = TIFFGetStrileOffset(r->tiff, strip);
    if (start > (uint64_t)reader->size || r->later_page > reader->size / page_size ||
        fseeko(reader->file, (int64_t)start + r->later_page * page_size, SEEK_SET) != 0 ||
        fread(block, 1, (size_t)size, reader->file) != (size_t)size)
        return false;
    if (TIFFIsByteSwapped(r->tiff) && r->type.bits >= 16)
        samples_swap(r->type, size / (r->type.bits / 8), block);
    return true;
}

static bool block_decode(const tiff_reader *r, uint16_t plane, uint32_t left, uint32_t top,
                         uint8_t *block, int64_t size) {
    if (TIFFIsTiled(r->tiff))
        return TIFFReadEncodedTile(r->tiff, TIFFComputeTile(r->tiff, left, top, 0, plane), block,
                                   size) == size;
    const uint32_t strip = TIFFComputeStrip(r->tiff, top, plane);
    return r->later_page ? later_strip_read(r, strip, block, size)
                         : TIFFReadEncodedStrip(r->tiff, strip, block, size) == size;
}

/* The first n pixels of row j of the blocks. */
static void row_convert(const tiff_reader *r, int64_t j, int64_t n, double *values) {
    raster *p = r->reader->result;
    double *channels[MOST_CHANNELS] = {values, r->lines, r->lines + n, r->lines + 2 * n};
    for (int32_t k = 0; k < r->colours + r->alpha; k++) {
        const uint8_t *row = r->blocks + ((r->planes ? k : 0) * r->block_height + j) * r->row_size;
        samples_convert(r->type, row, r->planes ? 0 : r->band + k, r->planes ? 1 : r->samples, n,
                        channels[k]);
    }
    for (int64_t i = 0; r->colours == 3 && i < n; i++)
        values[i] = raster_luma(p, values[i], channels[1][i], channels[2][i]);
    for (int64_t i = 0; r->alpha && i < n; i++)
        r->reader->translucent |= channels[r->colours][i] < fmax(p->white, 1);
}

static int32_t planes_read(const tiff_reader *r) {
    return r->planes ? r->colours + r->alpha : 1;
}

static ife_status block_read(const tiff_reader *r, int64_t left, int64_t top) {
    const raster *p = r->reader->result;
    const int64_t rows = p->height - top < r->block_height ? p->height - top : r->block_height;
    const int64_t columns = p->width - left < r->block_width ? p->width - left : r->block_width;
    for (int32_t k = 0; k < planes_read(r); k++)
        if (!block_decode(r, (uint16_t)(r->planes ? r->band + k : 0), (uint32_t)left, (uint32_t)top,
                          r->blocks + k * r->block_height * r->row_size, rows * r->row_size))
            return refuse_damaged(r);
    for (int64_t j = 0; j < rows; j++)
        row_convert(r, j, columns, p->values + (top + j) * p->width + left);
    return IFE_OK;
}

/* A file that is too small for its pixels is refused before any memory is set aside for them. */
static bool can_hold(const tiff_reader *r, double pixels) {
    const double bytes = pixels * r->type.bits / 8;
    switch (short_field(r, TIFFTAG_COMPRESSION)) {
    case COMPRESSION_NONE:
        return bytes <= (double)r->reader->size;
    case COMPRESSION_LZW:
    case COMPRESSION_PACKBITS:
    case COMPRESSION_DEFLATE:
    case COMPRESSION_ADOBE_DEFLATE:
        return bytes <= BEST_RATIO * (double)r->reader->size;
    default:
        return true;
    }
}

static ife_status blocks_read(tiff_reader *r) {
    const raster *p = r->reader->result;
    const bool tiled = TIFFIsTiled(r->tiff);
    const int64_t rows = long_field(r, tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP);
    r->block_width = long_field(r, tiled ? TIFFTAG_TILEWIDTH : TIFFTAG_IMAGEWIDTH);
    r->block_height = rows < p->height ? rows : p->height;
    r->row_size = tiled ? TIFFTileRowSize(r->tiff) : TIFFScanlineSize(r->tiff);
    const int64_t row_bits = r->block_width * r->type.bits * (r->planes ? 1 : r->samples);
    if (row_bits == 0 || r->row_size < (row_bits + 7) / 8 || r->block_height == 0 ||
        r->row_size > LARGEST_BLOCK / r->block_height ||
        !can_hold(r, (double)r->block_width * (double)r->block_height))
        return refuse_damaged(r);
    r->blocks = NEW(uint8_t, planes_read(r) * r->block_height * r->row_size);
    r->lines = NEW(double, (MOST_CHANNELS - 1) * p->width);
    if (!r->blocks || !r->lines)
        return FAIL_MEMORY(r->reader->error);
    for (int64_t top = 0; top < p->height; top += r->block_height)
        for (int64_t left = 0; left < p->width; left += r->block_width)
            TRY(block_read(r, left, top));
    return IFE_OK;
}

/* GDAL marks the pixels that have no data with a value that a private tag holds as text. */
static void missing_warn(const tiff_reader *r) {
    const raster *p = r->reader->result;
    const TIFFField *field = TIFFFindField(r->tiff, TIFFTAG_GDAL_NODATA, TIFF_ANY);
    const char *text = NULL;
    uint32_t count = 0;
    if (!field || TIFFFieldDataType(field) != TIFF_ASCII)
        return;
    if (!TIFFFieldPassCount(field))
        TIFFGetField(r->tiff, TIFFTAG_GDAL_NODATA, &text);
    else if (TIFFFieldReadCount(field) == TIFF_VARIABLE2)
        TIFFGetField(r->tiff, TIFFTAG_GDAL_NODATA, &count, &text);
    if (!text)
        return;
    char number[64], *end = NULL;
    text_format(number, sizeof number, "%.*s", (int)(count ? count : sizeof number), text);
    const locale_t previous = locale_enter();
    const double stated = strtod(number, &end);
    locale_leave(previous);
    const double mark = r->type.kind == SAMPLE_FLOAT && r->type.bits == 32 ? (float)stated : stated;
    int64_t marked = 0;
    for (int64_t i = 0; end > number && i < p->width * p->height; i++)
        marked += p->values[i] == mark;
    if (marked > 0)
        raster_warn(r->reader, "%lld pixels have the value %.9g, which the file marks as no data",
                    (long long)marked, mark);
}

static ife_status pixels_read(tiff_reader *r) {
    raster *p = r->reader->result;
    TRY(page_open(r));
    const int64_t width = long_field(r, TIFFTAG_IMAGEWIDTH);
    const int64_t height = long_field(r, TIFFTAG_IMAGELENGTH);
    const double pixels = (double)width * (double)height;
    if (pixels <= MAX_PIXELS && !can_hold(r, pixels))
        return refuse_damaged(r);
    TRY(raster_allocate(r->reader, width, height));
    p->format = RASTER_TIFF;
    p->white = sample_type_white(r->type);
    p->inverted = r->photometric == PHOTOMETRIC_MINISWHITE;
    if (r->photometric == PHOTOMETRIC_PALETTE)
        TRY(palette_read(r));
    if (short_field(r, TIFFTAG_ORIENTATION) != ORIENTATION_TOPLEFT)
        raster_warn(r->reader, "the orientation tag is ignored; the first stored row is on top");
    TRY(blocks_read(r));
    missing_warn(r);
    return IFE_OK;
}

ife_status raster_read_tiff(raster_reader *reader) {
    tiff_reader r = {.reader = reader};
    r.tiff = tiff_open(&r);
    if (!r.tiff)
        return refuse_damaged(&r);
    const ife_status status = pixels_read(&r);
    TIFFClose(r.tiff);
    free(r.blocks);
    free(r.lines);
    return status;
}
