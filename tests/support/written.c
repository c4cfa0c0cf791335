#include "written.h"

#include "support.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_LINE = 1024 };

/* Opens the output, and leaves no file behind. */
static FILE *written_file(const char *extension) {
    char folder[] = "/tmp/ife-test-XXXXXX", path[64];
    ife_error error;
    cr_assert(mkdtemp(folder));
    snprintf(path, sizeof path, "%s/u.%s", folder, extension);
    cr_assert_eq(ife_solution_write(latest(), NULL, path, &error), IFE_OK, "%s", error.message);
    FILE *file = fopen(path, "re");
    cr_assert(file);
    unlink(path);
    snprintf(path, sizeof path, "%s/u_rhs.mtx", folder);
    unlink(path);
    rmdir(folder);
    return file;
}

double *written_matrix(int64_t *size) {
    FILE *file = written_file("mtx");
    char line[LONGEST_LINE];
    do
        cr_assert(fgets(line, sizeof line, file));
    while (line[0] == '%');
    *size = strtol(line, NULL, 10);
    double *matrix = calloc((size_t)(*size * *size), sizeof *matrix);
    cr_assert(matrix);
    while (fgets(line, sizeof line, file)) {
        char *rest = line;
        const int64_t row = strtol(rest, &rest, 10) - 1;
        const int64_t column = strtol(rest, &rest, 10) - 1;
        matrix[row * *size + column] += strtod(rest, NULL);
    }
    fclose(file);
    return matrix;
}

static const char *field_at(const char *line, int32_t index) {
    for (int32_t k = 0; k < index; k++) {
        line += strcspn(line, ",");
        cr_assert(*line == ',', "there is no such column");
        line++;
    }
    return line;
}

double written_largest(const char *column) {
    FILE *file = written_file("csv");
    char line[LONGEST_LINE];
    cr_assert(fgets(line, sizeof line, file));
    int32_t index = 0;
    while (strncmp(field_at(line, index), column, strlen(column)) != 0)
        index++;
    double largest = NAN;
    while (fgets(line, sizeof line, file))
        largest = fmax(largest, fabs(strtod(field_at(line, index), NULL)));
    fclose(file);
    return largest;
}
