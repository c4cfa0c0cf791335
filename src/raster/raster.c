#include "raster/reader.h"

#include "base/memory.h"
#include "base/text.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

/* Smaller rasters are not worth the system calls that ask how much memory is left. */
enum { LARGE_RASTER = 1 << 23 };

void raster_blame(const raster_reader *r, const char *format, ...) {
    char cause[sizeof r->error->message];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(cause, sizeof cause, format, arguments);
    va_end(arguments);
    /* A cause that starts with a line number joins the path, as in "k.csv:12: ...". */
    error_write(r->error, IFE_BAD_INPUT, "%s:%s%s", r->request->path,
                *cause >= '0' && *cause <= '9' ? "" : " ", cause);
}

void raster_warn(const raster_reader *r, const char *format, ...) {
    char cause[sizeof r->error->message], message[sizeof cause];
    va_list arguments;
    va_start(arguments, format);
    text_vformat(cause, sizeof cause, format, arguments);
    va_end(arguments);
    text_format(message, sizeof message, "%s: %s", r->request->path, cause);
    r->request->warn(r->request->user, message);
}

ife_status raster_allocate(raster_reader *r, int64_t width, int64_t height) {
    if (width < 1 || height < 1)
        return RASTER_REFUSE(r, "has no values");
    if (width > MAX_PIXELS / height)
        return RASTER_REFUSE(r, "has %lld x %lld pixels; the limit is %d in all", (long long)width,
                             (long long)height, MAX_PIXELS);
    const double bytes = (double)(width * height) * sizeof(double);
    if (width * height > LARGE_RASTER && bytes > memory_available())
        return FAIL(r->error, IFE_TOO_LARGE,
                    "%s: its %lld x %lld pixels need %.3g GB of memory, and %.3g GB are available",
                    r->request->path, (long long)width, (long long)height, bytes / 1e9,
                    memory_available() / 1e9);
    r->result->width = width;
    r->result->height = height;
    r->result->values = NEW(double, (width * height));
    return r->result->values ? IFE_OK : FAIL_MEMORY(r->error);
}

ife_status raster_page(const raster_reader *r, int64_t count, int64_t *index) {
    const int64_t page = r->request->page;
    if (page > count)
        return RASTER_REFUSE(r, "has %lld page%s, so there is no page %lld", (long long)count,
                             count == 1 ? "" : "s", (long long)page);
    if (page == 0 && count > 1)
        raster_warn(r,
                    "holds several images, %lld in all; the first is used unless `page` is given",
                    (long long)count);
    *index = page > 0 ? page - 1 : 0;
    return IFE_OK;
}

#define SIGNATURE(bytes) bytes, sizeof(bytes) - 1

/* A format is either read, or refused with advice. */
static const struct {
    const char *start;
    size_t length;
    ife_status (*read)(raster_reader *r);
    const char *advice;
} signatures[] = {
    {SIGNATURE("\x89PNG"), .read = raster_read_png},
    {SIGNATURE("II*\0"), .read = raster_read_tiff},
    {SIGNATURE("MM\0*"), .read = raster_read_tiff},
    {SIGNATURE("II+\0"), .read = raster_read_tiff},
    {SIGNATURE("MM\0+"), .read = raster_read_tiff},
    {SIGNATURE("\x93NUMPY"), .read = raster_read_npy},
    {SIGNATURE("\xFF\xD8"), .advice = "a JPEG; convert it"},
    {SIGNATURE("GIF8"), .advice = "a GIF; convert it"},
    {SIGNATURE("PK\3\4"), .advice = "a zip archive, such as .npz or .xlsx; save one array with "
                                    "numpy.save, or one sheet as CSV"},
    {SIGNATURE("\xD0\xCF\x11\xE0"), .advice = "an Excel workbook; save one sheet as CSV"},
    {SIGNATURE("\x1F\x8B"), .advice = "compressed with gzip; unpack it"},
    {SIGNATURE("\x89HDF"), .advice = "an HDF5 file; save one array with numpy.save"},
    {SIGNATURE("CDF\1"), .advice = "a NetCDF file; save one array with numpy.save"},
    {SIGNATURE("MATLAB "), .advice = "a MATLAB file; save one array with writematrix"},
};

static ife_status read_by_signature(raster_reader *r) {
    char start[8] = {0};
    const size_t got = fread(start, 1, sizeof start, r->file);
    if (ferror(r->file) || fseek(r->file, 0, SEEK_SET) != 0)
        return RASTER_REFUSE(r, "cannot be read");
    for (size_t k = 0; k < sizeof signatures / sizeof *signatures; k++) {
        if (got < signatures[k].length ||
            memcmp(start, signatures[k].start, signatures[k].length) != 0)
            continue;
        if (signatures[k].read)
            return signatures[k].read(r);
        return RASTER_REFUSE(r, "not a PNG or TIFF file, a NumPy array or a table, but %s",
                             signatures[k].advice);
    }
    return raster_read_table(r);
}

/* Only a regular file will do: a study reads it once for each run, and a pipe could block. */
static ife_status reader_open(raster_reader *r) {
    struct stat about;
    const bool exists = stat(r->request->path, &about) == 0;
    if (exists && !S_ISREG(about.st_mode))
        return RASTER_REFUSE(r, "cannot be read: not a regular file");
    r->file = exists ? fopen(r->request->path, "rbe") : NULL;
    if (r->file) {
        r->size = about.st_size;
        return IFE_OK;
    }
    if (errno == ENOMEM)
        return FAIL_MEMORY(r->error);
    char reason[128];
    return RASTER_REFUSE(r, "cannot be read: %s", strerror_r(errno, reason, sizeof reason));
}

ife_status raster_read(const raster_request *request, raster *result, ife_error *error) {
    *result = (raster){0};
    raster_reader r = {.request = request, .result = result, .error = error};
    TRY(reader_open(&r));
    const ife_status status = read_by_signature(&r);
    fclose(r.file);
    if (status != IFE_OK)
        raster_free(result);
    else if (r.translucent)
        raster_warn(&r, "transparency is ignored, and only the stored colours count; flatten the "
                        "image if it marks the region");
    return status;
}

void raster_free(raster *r) {
    free(r->values);
    free(r->palette);
    *r = (raster){0};
}
