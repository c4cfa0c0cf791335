/* VTK's unstructured grid, with binary arrays in base64, so that the file is well-formed XML.
 * One walk over the mesh counts; a second fills every array at its own place in the file. */
#include "base/memory.h"
#include "base/status.h"
#include "io/output/escape.h"
#include "io/output/mesh.h"
#include "io/output/writers.h"

#include <inttypes.h>
#include <string.h>

enum { POINTS, CONNECTIVITY, OFFSETS, TYPES, U, ERROR, FLUX, MATERIAL, ARRAY_COUNT };
enum { VTK_TRIANGLE = 5, VTK_QUAD = 9 };
enum { BLOCK = 3 << 14 }; /* bytes encoded at once; base64 takes them in threes */

typedef struct {
    off_t place;
    size_t length;
    unsigned char pending[BLOCK];
} array;

typedef struct {
    output_file *file;
    bool has_error, wide; /* indices need 64 bits */
    int64_t points, cells, corners;
    array arrays[ARRAY_COUNT];
    char encoded[BLOCK / 3 * 4];
} vtu;

static void array_flush(vtu *v, array *a) {
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    const size_t padding = (3 - a->length % 3) % 3;
    memset(a->pending + a->length, 0, padding);
    char *out = v->encoded;
    for (const unsigned char *in = a->pending; in < a->pending + a->length; in += 3)
        for (int shift = 18; shift >= 0; shift -= 6)
            *out++ = digits[(in[0] << 16 | in[1] << 8 | in[2]) >> shift & 63];
    memset(out - padding, '=', padding);
    fseeko(v->file->stream, a->place, SEEK_SET); /* fails only after a write that has */
    fwrite(v->encoded, 1, (size_t)(out - v->encoded), v->file->stream);
    a->place += out - v->encoded;
    a->length = 0;
}

/* Every size divides both the block and the array's 8-byte head, so no item straddles blocks. */
static void put(vtu *v, int id, const void *item, size_t size) {
    array *a = &v->arrays[id];
    memcpy(a->pending + a->length, item, size);
    a->length += size;
    if (a->length == BLOCK)
        array_flush(v, a);
}

static void put_vector(vtu *v, int id, double x, double y) {
    const double components[] = {x, y, 0};
    for (int k = 0; k < 3; k++)
        put(v, id, &components[k], sizeof(double));
}

static void put_index(vtu *v, int id, int64_t index) {
    if (v->wide)
        put(v, id, &index, sizeof(int64_t));
    else
        put(v, id, &(int32_t){(int32_t)index}, sizeof(int32_t));
}

static void count_point(void *user, const sample *s) {
    (void)s;
    ((vtu *)user)->points++;
}

static void count_cell(void *user, const mesh_cell *c) {
    vtu *v = user;
    v->cells++;
    v->corners += c->corners;
}

static void put_point(void *user, const sample *s) {
    vtu *v = user;
    put_vector(v, POINTS, s->x, s->y);
    put(v, U, &s->u, sizeof s->u);
    if (v->has_error)
        put(v, ERROR, &s->error, sizeof s->error);
}

static void put_cell(void *user, const mesh_cell *c) {
    vtu *v = user;
    for (int32_t k = 0; k < c->corners; k++)
        put_index(v, CONNECTIVITY, c->points[k]);
    v->corners += c->corners;
    put_index(v, OFFSETS, v->corners);
    put(v, TYPES, &(uint8_t){c->corners == 3 ? VTK_TRIANGLE : VTK_QUAD}, 1);
    put_vector(v, FLUX, c->flux[0], c->flux[1]);
    put(v, MATERIAL, &c->material, sizeof c->material);
}

static ife_status written(void *user, ife_error *error) {
    return file_status(((vtu *)user)->file, error);
}

/* Writes an array's tags, and leaves room between them. */
static void reserve(vtu *v, int id, const char *type, const char *name, int components,
                    int64_t bytes) {
    FILE *stream = v->file->stream;
    fprintf(stream, "<DataArray type=\"%s\" Name=\"%s\"%s format=\"binary\">\n", type, name,
            components == 3 ? " NumberOfComponents=\"3\"" : "");
    v->arrays[id].place = ftello(stream);
    put(v, id, &bytes, sizeof bytes);
    fseeko(stream, ((int64_t)sizeof bytes + bytes + 2) / 3 * 4, SEEK_CUR);
    fputs("\n</DataArray>\n", stream);
}

static void write_names(const model *m, FILE *stream) {
    fputs("<FieldData>\n", stream);
    for (int32_t k = 0; k < m->material_count; k++) {
        fputs("<DataArray type=\"Int32\" Name=\"", stream);
        xml_write_text(stream, m->materials[k].name);
        fprintf(stream, "\" NumberOfTuples=\"1\" format=\"ascii\">%" PRId32 "</DataArray>\n", k);
    }
    fputs("</FieldData>\n", stream);
}

static void write_frame(vtu *v, const model *m) {
    FILE *stream = v->file->stream;
    const char *index_type = v->wide ? "Int64" : "Int32";
    const int64_t index_size = v->wide ? 8 : 4;
    fprintf(stream,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<VTKFile type=\"UnstructuredGrid\" "
            "version=\"1.0\" byte_order=\"%sEndian\" header_type=\"UInt64\">\n<UnstructuredGrid>\n",
            HOST_IS_LITTLE_ENDIAN ? "Little" : "Big");
    write_names(m, stream);
    fprintf(stream,
            "<Piece NumberOfPoints=\"%" PRId64 "\" NumberOfCells=\"%" PRId64 "\">\n<Points>\n",
            v->points, v->cells);
    reserve(v, POINTS, "Float64", "Points", 3, 24 * v->points);
    fputs("</Points>\n<Cells>\n", stream);
    reserve(v, CONNECTIVITY, index_type, "connectivity", 1, index_size * v->corners);
    reserve(v, OFFSETS, index_type, "offsets", 1, index_size * v->cells);
    reserve(v, TYPES, "UInt8", "types", 1, v->cells);
    fputs("</Cells>\n<PointData Scalars=\"u\">\n", stream);
    reserve(v, U, "Float64", "u", 1, 8 * v->points);
    if (v->has_error)
        reserve(v, ERROR, "Float64", "error", 1, 8 * v->points);
    fputs("</PointData>\n<CellData Vectors=\"flux\">\n", stream);
    reserve(v, FLUX, "Float64", "flux", 3, 24 * v->cells);
    reserve(v, MATERIAL, "Int32", "material", 1, 4 * v->cells);
    fputs("</CellData>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
}

static ife_status write_all(const ife_solution *solution, vtu *v, ife_error *error) {
    TRY(mesh_walk(solution, &(mesh_visitor){v, count_point, count_cell, NULL}, error));
    v->wide = v->corners > INT32_MAX || v->points > INT32_MAX;
    write_frame(v, solution->model);
    v->corners = 0;
    TRY(mesh_walk(solution, &(mesh_visitor){v, put_point, put_cell, written}, error));
    for (int id = 0; id < ARRAY_COUNT; id++)
        array_flush(v, &v->arrays[id]);
    return IFE_OK;
}

ife_status vtu_write(const ife_solution *solution, output_file *file, ife_error *error) {
    if (ftello(file->stream) < 0)
        return FAIL(error, IFE_WRITE_FAILED, "%s: cannot write a .vtu to a pipe", file->path);
    vtu *v = NEW(vtu, 1);
    if (!v)
        return FAIL_MEMORY(error);
    v->file = file;
    v->has_error = solution->model->has_exact;
    const ife_status status = write_all(solution, v, error);
    free(v);
    return status;
}
