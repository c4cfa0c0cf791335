/* The solution at the grid's nodes, for NumPy and as CSV. */
#include "io/output/escape.h"
#include "io/output/lattice.h"
#include "io/output/writers.h"

#include <inttypes.h>

typedef struct {
    const model *m;
    output_file *file;
} node_writer;

static ife_status write_npy_row(void *user, int64_t row, const sample *samples, ife_error *error) {
    (void)row;
    const node_writer *w = user;
    for (int64_t i = 0; i <= w->m->nx; i++)
        fwrite_unlocked(&samples[i].u, sizeof(double), 1, w->file->stream);
    return file_status(w->file, error);
}

ife_status nodes_write_npy(const ife_solution *solution, output_file *file, ife_error *error) {
    enum { HEADER = 128, PREFIX = 10 }; /* bytes; the data then start on a multiple of 64 */
    node_writer w = {solution->stated, file};
    char dictionary[HEADER];
    text_format(dictionary, sizeof dictionary,
                "{'descr': '%cf8', 'fortran_order': False, 'shape': (%" PRId64 ", %" PRId64 "), }",
                HOST_IS_LITTLE_ENDIAN ? '<' : '>', w.m->ny + 1, w.m->nx + 1);
    fprintf(file->stream, "\x93NUMPY%c%c%c%c%-*s\n", 1, 0, HEADER - PREFIX, 0, HEADER - PREFIX - 1,
            dictionary);
    return lattice_visit(solution, w.m->domain, w.m->nx, w.m->ny, write_npy_row, &w, error);
}

static ife_status write_csv_row(void *user, int64_t row, const sample *samples, ife_error *error) {
    (void)row;
    const node_writer *w = user;
    FILE *stream = w->file->stream;
    for (const sample *s = samples; s <= samples + w->m->nx; s++) {
        if (s->material < 0)
            continue;
        const double numbers[] = {s->x, s->y, s->u, s->flux[0], s->flux[1], s->error};
        for (int k = 0; k < (w->m->has_exact ? 6 : 5); k++)
            fprintf(stream, "%.17g,", numbers[k] + 0.0);
        fprintf(stream, "%" PRId32 ",", s->material);
        csv_write_text(stream, w->m->materials[s->material].name, "");
        fputc('\n', stream);
    }
    return file_status(w->file, error);
}

ife_status nodes_write_csv(const ife_solution *solution, output_file *file, ife_error *error) {
    node_writer w = {solution->stated, file};
    fprintf(file->stream, "x,y,u,flux_x,flux_y,%smaterial,region\n",
            w.m->has_exact ? "error," : "");
    return lattice_visit(solution, w.m->domain, w.m->nx, w.m->ny, write_csv_row, &w, error);
}
