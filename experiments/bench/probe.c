/* Measurements that need one warm process, or the library's internals. Prints lines of JSON.
 * usage: probe solve|kernels|system FILE [KEY=VALUE]...
 * Keys are cells, element, solver, penalty, threads, repeats, output, or a parameter of the
 * problem. */
#include "kernels.h"

#include "drivers/solution.h"

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    ife_context *context;
    const char *path, *output;
    char **settings;
    long repeats;
} request;

static void require(ife_status status, const ife_error *error) {
    if (status == IFE_OK)
        return;
    fprintf(stderr, "probe: %s\n", error->message);
    exit(1);
}

static void setting_apply(request *q, ife_problem *problem, const char *setting) {
    char key[64];
    const size_t length = strcspn(setting, "=");
    const char *value = setting + length + (setting[length] == '=');
    snprintf(key, sizeof key, "%.*s", (int)length, setting);
    ife_error error;
    if (strcmp(key, "repeats") == 0)
        q->repeats = strtol(value, NULL, 10);
    else if (strcmp(key, "output") == 0)
        q->output = value;
    else if (strcmp(key, "threads") == 0)
        omp_set_num_threads((int)strtol(value, NULL, 10));
    else if (strcmp(key, "cells") == 0)
        require(ife_problem_set(problem, "domain", key, value, &error), &error);
    else if (strcmp(key, "element") == 0 || strcmp(key, "solver") == 0 ||
             strcmp(key, "penalty") == 0)
        require(ife_problem_set(problem, "method", key, value, &error), &error);
    else
        require(ife_problem_set_parameter(problem, key, value, &error), &error);
}

static ife_solution *request_solve(request *q) {
    ife_error error;
    ife_problem *problem = NULL;
    ife_solution *solution = NULL;
    require(ife_problem_load(q->context, q->path, &problem, &error), &error);
    for (char **setting = q->settings; *setting; setting++)
        setting_apply(q, problem, *setting);
    require(ife_solve(problem, &solution, &error), &error);
    ife_problem_free(problem);
    return solution;
}

/* `wall` runs from reading the file to holding the solution. */
static void solves_print(request *q) {
    for (long k = 0; k < q->repeats; k++) {
        const double start = omp_get_wtime();
        ife_solution *solution = request_solve(q);
        const double elapsed = omp_get_wtime() - start;
        char *text = NULL;
        ife_error error;
        require(ife_solution_json(solution, NULL, &text, &error), &error);
        for (char *c = text; *c; c++)
            *c = (char)(*c == '\n' ? ' ' : *c);
        printf("{\"wall\": %g, %s\n", elapsed, text + 1);
        free(text);
        ife_solution_free(solution);
    }
}

/* In the layout of peers/system_file.h. */
static bool system_write(const ife_solution *solution, const char *path) {
    sparse_matrix m;
    double *load = NULL;
    ife_error error;
    require(solution_system(solution, &m, &load, &error), &error);
    const size_t size = (size_t)m.size, entries = (size_t)m.start[size];
    FILE *file = fopen(path, "wb");
    bool whole = file && fwrite(&m.size, 8, 1, file) && fwrite(m.start + size, 8, 1, file) &&
                 fwrite(m.start, 8, size + 1, file) == size + 1 &&
                 fwrite(m.column, 8, entries, file) == entries &&
                 fwrite(m.value, 8, entries, file) == entries &&
                 fwrite(load, 8, size, file) == size;
    whole = file && fclose(file) == 0 && whole;
    if (!whole)
        perror(path);
    sparse_matrix_free(&m);
    free(load);
    return whole;
}

int main(int argc, char **argv) {
    if (argc < 3) {
        fputs("usage: probe solve|kernels|system FILE [KEY=VALUE]...\n", stderr);
        return 2;
    }
    request q = {.path = argv[2], .output = "", .settings = argv + 3, .repeats = 1};
    ife_error error;
    require(ife_context_new(&q.context, &error), &error);
    bool done = true;
    if (strcmp(argv[1], "solve") == 0) {
        solves_print(&q);
    } else {
        ife_solution *solution = request_solve(&q);
        done = strcmp(argv[1], "kernels") == 0 ? kernels_print(&solution->system.matrix)
                                               : system_write(solution, q.output);
        ife_solution_free(solution);
    }
    ife_context_free(q.context);
    return done ? 0 : 1;
}
