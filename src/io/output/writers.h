/* One writer a format. They run in the "C" locale, and leave the commit to their caller. */
#ifndef IO_OUTPUT_WRITERS_H
#define IO_OUTPUT_WRITERS_H

#include "io/output/file.h"

#include <ife/ife.h>

typedef enum {
    FORMAT_PNG,
    FORMAT_SVG,
    FORMAT_PDF,
    FORMAT_CSV,
    FORMAT_JSON,
    FORMAT_VTU, /* from here on, for solutions only */
    FORMAT_NPY,
    FORMAT_MTX,
    FORMAT_COUNT
} output_format;

#define HOST_IS_LITTLE_ENDIAN (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__)

ife_status vtu_write(const ife_solution *solution, output_file *file, ife_error *error);
ife_status nodes_write_npy(const ife_solution *solution, output_file *file, ife_error *error);
ife_status nodes_write_csv(const ife_solution *solution, output_file *file, ife_error *error);
ife_status mtx_write(const ife_solution *solution, output_file *matrix_file, output_file *load_file,
                     ife_error *error);
ife_status field_picture_write(const ife_solution *solution, const ife_view *view,
                               output_format format, output_file *file, ife_error *error);
ife_status study_picture_write(const ife_study *study, output_format format, output_file *file,
                               ife_error *error);
void study_write_csv(const ife_study *study, FILE *stream);

#endif
