/* NumPy's .npy format, versions 1 to 3: a Python dictionary, and then the raw array. */
#include "raster/reader.h"

#include "base/memory.h"
#include "formula/unicode.h"
#include "raster/sample_type.h"

#include <string.h>

enum { LONGEST_HEADER = 4096, MOST_AXES = 3, READ_BYTES = 1 << 16 };

typedef struct {
    sample_type type;
    bool boolean, swapped, fortran;
    int64_t pages, rows, columns;
    int64_t start; /* of the data in the file */
} npy_header;

static ife_status refuse_damaged(const raster_reader *r, const char *cause) {
    return RASTER_REFUSE(r, "the NumPy file is damaged or cut short: %s", cause);
}

/* What follows 'key': in the dictionary; empty when it is absent. */
static const char *value_find(const char *text, const char *key) {
    const char *at = strstr(text, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : "";
}

/* As in '<f8': the byte order, the kind and the size in bytes. */
static ife_status type_parse(const raster_reader *r, const char *text, npy_header *h) {
    const bool plain = strlen(text) > 4 && strchr("'\"", text[0]) && strchr("<>|=", text[1]) &&
                       strchr("buif", text[2]) && ascii_is_digit(text[3]) && text[4] == text[0];
    if (plain) {
        h->boolean = text[2] == 'b';
        h->swapped = text[1] == (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? '>' : '<');
        h->type.kind = text[2] == 'f'   ? SAMPLE_FLOAT
                       : text[2] == 'i' ? SAMPLE_SIGNED
                                        : SAMPLE_UNSIGNED;
        h->type.bits = 8 * (text[3] - '0');
    }
    if (plain && sample_type_is_known(h->type))
        return IFE_OK;
    return RASTER_REFUSE(r, "the array must hold booleans, integers or real numbers of up to 64 "
                            "bits; convert it with astype(float)");
}

/* One axis is a row, and three are a stack, unless the last has length 1. */
static ife_status shape_parse(const raster_reader *r, const char *text, npy_header *h) {
    int64_t lengths[MOST_AXES] = {1, 1, 1};
    int32_t axes = 0;
    if (*text != '(')
        return refuse_damaged(r, "its header has no shape");
    for (text++; ascii_is_digit(*text); axes++) {
        char *end = NULL;
        const int64_t length = strtoll(text, &end, 10);
        text = end + strspn(end, "L, ");
        if (axes == MOST_AXES)
            return RASTER_REFUSE(r, "the array has more than 3 axes; save a slice of it");
        if (axes == MOST_AXES - 1 && length == 1)
            continue;
        lengths[0] = lengths[1];
        lengths[1] = lengths[2];
        lengths[2] = length;
    }
    if (*text != ')')
        return refuse_damaged(r, "its shape cannot be read");
    h->pages = lengths[0];
    h->rows = lengths[1];
    h->columns = lengths[2];
    return h->pages && h->rows && h->columns ? IFE_OK : RASTER_REFUSE(r, "has no values");
}

static ife_status header_read(const raster_reader *r, npy_header *h) {
    uint8_t lead[12] = {0};
    if (fread(lead, 1, 8, r->file) != 8 || lead[6] < 1 || lead[6] > 3)
        return refuse_damaged(r, "its version is not 1, 2 or 3");
    const size_t digits = lead[6] == 1 ? 2 : 4;
    if (fread(lead + 8, 1, digits, r->file) != digits)
        return refuse_damaged(r, "it has no header");
    size_t length = 0;
    for (size_t k = 0; k < digits; k++)
        length |= (size_t)lead[8 + k] << 8 * k;
    char text[LONGEST_HEADER + 1] = {0};
    if (length > LONGEST_HEADER || fread(text, 1, length, r->file) != length)
        return refuse_damaged(r, "its header cannot be read");
    h->start = (int64_t)(8 + digits + length);
    const char *order = value_find(text, "fortran_order");
    if (*order != 'T' && *order != 'F')
        return refuse_damaged(r, "its header has no order");
    h->fortran = *order == 'T';
    TRY(type_parse(r, value_find(text, "descr"), h));
    return shape_parse(r, value_find(text, "shape"), h);
}

/* Reads n samples, which lie `stride` apart from sample `first` on. */
static ife_status run_read(const raster_reader *r, const npy_header *h, int64_t first,
                           int64_t stride, int64_t n, double *out) {
    uint8_t bytes[READ_BYTES];
    const int64_t size = h->type.bits / 8, most = (READ_BYTES / size - 1) / stride + 1;
    for (int64_t done = 0; done < n; done += most) {
        const int64_t count = n - done < most ? n - done : most, covered = (count - 1) * stride + 1;
        if (fseeko(r->file, h->start + (first + done * stride) * size, SEEK_SET) != 0 ||
            fread(bytes, (size_t)size, (size_t)covered, r->file) != (size_t)covered)
            return refuse_damaged(r, "its values cannot be read");
        if (h->swapped)
            samples_swap(h->type, covered, bytes);
        samples_convert(h->type, bytes, 0, stride, count, out + done);
    }
    return IFE_OK;
}

/* In Fortran's order the page varies fastest, and then the row. Columns are transposed a few at a
 * time, so that each cache line of the result is written once. */
static ife_status columns_read(const raster_reader *r, const npy_header *h, int64_t page) {
    enum { TOGETHER = 16 };
    double *columns = NEW(double, (h->columns < TOGETHER ? h->columns : TOGETHER) * h->rows);
    ife_status status = columns ? IFE_OK : FAIL_MEMORY(r->error);
    for (int64_t left = 0; left < h->columns && status == IFE_OK; left += TOGETHER) {
        const int64_t count = h->columns - left < TOGETHER ? h->columns - left : TOGETHER;
        status =
            run_read(r, h, page + left * h->rows * h->pages, h->pages, count * h->rows, columns);
        for (int64_t j = 0; j < h->rows; j++)
            for (int64_t i = 0; i < count; i++)
                r->result->values[j * h->columns + left + i] = columns[i * h->rows + j];
    }
    free(columns);
    return status;
}

ife_status raster_read_npy(raster_reader *r) {
    npy_header h = {0};
    int64_t page = 0;
    TRY(header_read(r, &h));
    const int64_t held = (r->size - h.start) / (h.type.bits / 8);
    if (held / h.pages / h.rows < h.columns)
        return refuse_damaged(r, "it has fewer values than its shape says");
    TRY(raster_page(r, h.pages, &page));
    TRY(raster_allocate(r, h.columns, h.rows));
    r->result->format = RASTER_NPY;
    r->result->white = h.boolean ? 1 : sample_type_white(h.type);
    if (h.fortran)
        return columns_read(r, &h, page);
    return run_read(r, &h, page * h.rows * h.columns, 1, h.rows * h.columns, r->result->values);
}
