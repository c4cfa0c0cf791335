#include "support.h"

#include <criterion/redirect.h>
#include <png.h>
#include <sys/stat.h>
#include <tiffio.h>
#include <unistd.h>

CURVE_SUITE(image);

enum { WIDTH = 21, HEIGHT = 18, TILE = 16 };

static const char PIXEL_DOMAIN[] = "x = 0, 21\ny = -18, 0";

/* Grey values, as a fraction of white, that every bit depth can hold in order. */
static double pixels[HEIGHT][WIDTH];

static void pixels_fill(int levels) {
    for (int j = 0; j < HEIGHT; j++)
        for (int i = 0; i < WIDTH; i++)
            pixels[j][i] = floor(levels * uniform()) / (levels - 1);
}

/* Packs `count` pixels of row j from column `left`, as PNG does; a fourth or second sample is
 * alpha. */
static void row_pack(uint8_t *row, int j, int left, int count, int bits, int samples,
                     bool inverted) {
    for (int k = 0; k < count * samples && j < HEIGHT && left + k / samples < WIDTH; k++) {
        const double grey = pixels[j][left + k / samples];
        const bool alpha = samples % 2 == 0 && k % samples == samples - 1;
        const long value = lround((alpha ? 1 : inverted ? 1 - grey : grey) * ((1 << bits) - 1));
        for (int bit = 0; bit < bits; bit++)
            row[(k * bits + bit) / 8] |= (value >> (bits - 1 - bit) & 1)
                                         << (7 - (k * bits + bit) % 8);
    }
}

static void png_save(int bits, int type, int interlace) {
    FILE *file = fopen("picture", "wbe");
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, file);
    png_set_IHDR(png, info, WIDTH, HEIGHT, bits, type, interlace, 0, 0);
    png_set_gAMA(png, info, 0.3);
    const bool indexed = type == PNG_COLOR_TYPE_PALETTE;
    const png_color palette[4] = {{255, 255, 255}, {170, 170, 170}, {85, 85, 85}, {0, 0, 0}};
    if (indexed)
        png_set_PLTE(png, info, palette, 4);
    png_write_info(png, info);
    for (int pass = png_set_interlace_handling(png); pass > 0; pass--)
        for (int j = 0; j < HEIGHT; j++) {
            uint8_t row[8 * WIDTH] = {0};
            row_pack(row, j, 0, WIDTH, bits, png_get_channels(png, info), indexed);
            png_write_row(png, row);
        }
    png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
    fclose(file);
}

typedef struct {
    int bits, samples, photometric;
    bool tiled, planes;
} tiff_form;

static void tiff_block_save(TIFF *tiff, tiff_form form, int plane, int left, int top) {
    uint8_t block[TILE * 8 * WIDTH] = {0};
    const tmsize_t size = form.tiled ? TIFFTileRowSize(tiff) : TIFFScanlineSize(tiff);
    for (int j = 0; j < TILE; j++)
        row_pack(block + j * size, top + j, left, form.tiled ? TILE : WIDTH, form.bits,
                 form.planes ? 1 : form.samples,
                 form.photometric == PHOTOMETRIC_MINISWHITE ||
                     form.photometric == PHOTOMETRIC_PALETTE);
    const int rows = form.tiled || top + TILE <= HEIGHT ? TILE : HEIGHT - top;
    cr_assert_gt(
        form.tiled
            ? TIFFWriteRawTile(tiff, TIFFComputeTile(tiff, left, top, 0, plane), block, rows * size)
            : TIFFWriteRawStrip(tiff, TIFFComputeStrip(tiff, top, plane), block, rows * size),
        0);
}

static void tiff_save(tiff_form form) {
    TIFF *tiff = TIFFOpen("picture", "wb");
    const uint16_t map[4] = {65535, 43690, 21845, 0}, alpha = EXTRASAMPLE_UNASSALPHA;
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, WIDTH);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, HEIGHT);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, form.bits);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, form.samples);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, form.photometric);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG,
                 form.planes ? PLANARCONFIG_SEPARATE : PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, form.tiled ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP, TILE);
    if (form.tiled)
        TIFFSetField(tiff, TIFFTAG_TILEWIDTH, TILE);
    if (form.photometric == PHOTOMETRIC_PALETTE)
        TIFFSetField(tiff, TIFFTAG_COLORMAP, map, map, map);
    if (form.samples % 2 == 0)
        TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, 1, &alpha);
    for (int plane = 0; plane < (form.planes ? form.samples : 1); plane++)
        for (int top = 0; top < HEIGHT; top += TILE)
            for (int left = 0; left < WIDTH; left += form.tiled ? TILE : WIDTH)
                tiff_block_save(tiff, form, plane, left, top);
    TIFFClose(tiff);
}

/* That the inside is the pixels whose grey value is in (low, high). */
static void expect_pixels(const char *key, double low, double high) {
    const specimen *s = specimen_in(PIXEL_DOMAIN, "curve = image\nfile = picture\n%s", key);
    int wrong = 0;
    for (int j = 0; j < HEIGHT; j++)
        for (int i = 0; i < WIDTH; i++)
            wrong += (specimen_level(s, i + 0.5, -j - 0.5) < 0) !=
                     (pixels[j][i] > low && pixels[j][i] < high);
    cr_expect(wrong == 0 && s->warnings.count == 0, "%s: %d pixels are wrong", key, wrong);
}

static void expect_pixels_at_depth(int bits) {
    char label[32];
    text_format(label, sizeof label, "label = %d", ((1 << bits) - 1) / 3);
    expect_pixels("threshold = 0.34", 0.34, 2);
    expect_pixels(label, bits > 1 ? 0.3 : -1, 0.4);
}

Test(image, every_kind_of_png_gives_its_stored_values) {
    static const int forms[][2] = {{1, 0},
                                   {2, 0},
                                   {4, 0},
                                   {8, 0},
                                   {16, 0},
                                   {2, PNG_COLOR_TYPE_PALETTE},
                                   {8, PNG_COLOR_TYPE_GA},
                                   {8, PNG_COLOR_TYPE_RGB},
                                   {16, PNG_COLOR_TYPE_RGBA}};
    for (size_t k = 0; k < 2 * COUNT(forms); k++) {
        const int *form = forms[k / 2];
        pixels_fill(form[0] > 1 ? 4 : 2);
        png_save(form[0], form[1], (int)(k % 2));
        expect_pixels_at_depth(form[1] == PNG_COLOR_TYPE_PALETTE ? 8 : form[0]);
    }
}

Test(image, every_kind_of_tiff_gives_its_stored_values) {
    static const tiff_form forms[] = {{1, 1, .photometric = PHOTOMETRIC_MINISWHITE},
                                      {4, 1, .photometric = PHOTOMETRIC_MINISBLACK},
                                      {12, 1, .photometric = PHOTOMETRIC_MINISBLACK},
                                      {16, 2, .photometric = PHOTOMETRIC_MINISBLACK},
                                      {2, 1, .photometric = PHOTOMETRIC_PALETTE},
                                      {8, 4, .photometric = PHOTOMETRIC_RGB},
                                      {16, 3, PHOTOMETRIC_RGB, .planes = true}};
    for (size_t k = 0; k < 2 * COUNT(forms); k++) {
        tiff_form form = forms[k / 2];
        form.tiled = k % 2;
        pixels_fill(form.bits > 1 ? 4 : 2);
        tiff_save(form);
        if (form.photometric == PHOTOMETRIC_MINISWHITE) {
            expect_pixels("threshold = 0.34", 0.34, 2);
            expect_pixels("label = 1", -1, 0.4);
        } else {
            expect_pixels_at_depth(form.photometric == PHOTOMETRIC_PALETTE ? 8 : form.bits);
        }
        if (form.photometric == PHOTOMETRIC_PALETTE)
            expect_pixels("label = 2", 0.3, 0.4);
    }
}

/* Saves the function of pixel centres, in 16 bits, and gives the x of the first segment. */
static double upright_contour(double (*grey)(double x), const char *keys, const char *more,
                              int64_t segments) {
    for (int j = 0; j < HEIGHT; j++)
        for (int i = 0; i < WIDTH; i++)
            pixels[j][i] = grey(i + 0.5);
    png_save(16, PNG_COLOR_TYPE_GRAY, 0);
    char domain[64];
    text_format(domain, sizeof domain, "%s\n%s", PIXEL_DOMAIN, more);
    const specimen *s = specimen_in(domain, "curve = image\nfile = picture\n%s", keys);
    double x[2], y[2];
    cr_assert_eq(specimen_segments(s), segments);
    s->curve->segment(s->self, 0, 2, (const double[]){0, 1}, x, y);
    cr_expect(x[0] == x[1] && fmin(y[0], y[1]) < -HEIGHT && fmax(y[0], y[1]) > 0);
    return x[0];
}

static double step(double x) {
    return x > 7;
}

static double ramp(double x) {
    return 2000 * x / 65535;
}

Test(image, a_straight_boundary_is_one_exact_segment) {
    EXPECT_NEAR(upright_contour(step, "threshold = 0.2", "", 1), 7, 0);
    EXPECT_NEAR(upright_contour(step, "label = 0", "", 1), 7, 0);
    EXPECT_NEAR(upright_contour(step, "", "periodic = x", 3), 0, 0);
    EXPECT_NEAR(upright_contour(ramp, "threshold = 2000*4.3/65535", "", 1), 4.3, 1e-14);
    EXPECT_NEAR(upright_contour(ramp, "threshold = 2000*4.5/65535", "", 1), 4.5, 1e-7);
}

/* Noise has every kind of square, saddles too; 1/3 is one of its grey values. */
Test(image, level_and_segments_agree_on_noise) {
    static const char *const keys[] = {"threshold = 0.45", "threshold = 1/3", "label = 85"};
    pixels_fill(4);
    png_save(8, PNG_COLOR_TYPE_GRAY, 0);
    for (size_t k = 0; k < 2 * COUNT(keys); k++)
        expect_conforming(
            specimen_in(k % 2 ? "x = -1, 1\ny = -1, 1\nperiodic = x, y" : "x = -1, 1\ny = -1, 1",
                        "curve = image\nfile = picture\n%s", keys[k / 2]));
}

Test(image, a_periodic_picture_matches_across_its_sides) {
    pixels_fill(4);
    png_save(8, PNG_COLOR_TYPE_GRAY, 0);
    const specimen *s = specimen_in("x = 0, 1\ny = 0, 1\nperiodic = x, y",
                                    "curve = image\nfile = picture\nthreshold = 0.45");
    for (int k = 0; k < 200; k++) {
        const double t = uniform();
        cr_assert_eq(specimen_level(s, 0, t) < 0, specimen_level(s, 1, t) < 0);
        cr_assert_eq(specimen_level(s, t, 0) < 0, specimen_level(s, t, 1) < 0);
    }
}

Test(image, two_labels_fit_together) {
    static bool dark[4000];
    pixels_fill(2);
    png_save(8, PNG_COLOR_TYPE_GRAY, 0);
    int wrong = 0;
    for (int label = 0; label <= 255; label += 255) {
        const specimen *s = SPECIMEN("curve = image\nfile = picture\nlabel = %d", label);
        for (int k = 0; k < (int)COUNT(dark); k++) {
            const bool inside = specimen_level(s, sin(k + 0.5), sin(M_SQRT2 * k + 1)) < 0;
            wrong += label && inside == dark[k];
            dark[k] = inside;
        }
    }
    cr_expect_eq(wrong, 0);
}

Test(image, bad_keys_are_refused_and_an_empty_region_is_warned_of) {
    static const char *const cases[][2] = {{"threshold = 128", "128/255"},
                                           {"label = 256", "0 to 255"},
                                           {"label = 0.5", "whole"},
                                           {"label = 1\nthreshold = 0.5", "not both"}};
    pixels_fill(2);
    png_save(8, PNG_COLOR_TYPE_GRAY, 0);
    for (size_t k = 0; k < COUNT(cases); k++)
        expect_refusal(SPECIMEN("curve = image\nfile = picture\n%s", cases[k][0]), cases[k][1]);
    const specimen *s = SPECIMEN("curve = image\nfile = picture\nlabel = 1");
    cr_assert_eq(s->warnings.count, 1);
    EXPECT_TEXT(s->warnings.items[0], "no pixel");
    expect_refusal(SPECIMEN("curve = image\nfile = problem.ini"), "not a PNG or TIFF");
    tiff_save((tiff_form){8, 4, .photometric = PHOTOMETRIC_SEPARATED});
    expect_refusal(SPECIMEN("curve = image\nfile = picture"), "not supported");
}

Test(image, a_file_cut_short_is_refused_in_silence) {
    cr_redirect_stderr();
    pixels_fill(4);
    for (int tiff = 0; tiff < 2; tiff++) {
        if (tiff)
            tiff_save((tiff_form){8, 1, .photometric = PHOTOMETRIC_MINISBLACK});
        else
            png_save(8, PNG_COLOR_TYPE_GRAY, 0);
        struct stat about;
        cr_assert_eq(stat("picture", &about), 0);
        for (off_t size = about.st_size - 40; size >= 4; size -= 23) {
            cr_assert_eq(truncate("picture", size), 0);
            expect_refusal(SPECIMEN("curve = image\nfile = picture"), "picture: the");
        }
    }
    if (TIFFLIB_VERSION >= 20221213)
        cr_expect_stderr_eq_str("");
}
