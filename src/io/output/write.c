/* Choosing a writer by extension. */
#include "base/status.h"
#include "base/text.h"
#include "io/output/writers.h"
#include "problem/problem.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

static ife_status format_of(const char *path, ife_output_kind kind, output_format *format,
                            ife_error *error) {
    static const char *const extensions[FORMAT_COUNT] = {".png",  ".svg", ".pdf", ".csv",
                                                         ".json", ".vtu", ".npy", ".mtx"};
    const bool study = kind == IFE_OUTPUT_STUDY;
    const char *dot = strrchr(path, '.');
    int k = 0;
    while (k < FORMAT_COUNT && !(dot && span_equals_any_case(span_of(dot), extensions[k])))
        k++;
    *format = (output_format)k;
    if (k < (study ? FORMAT_VTU : FORMAT_COUNT))
        return IFE_OK;
    return FAIL(error, IFE_BAD_INPUT,
                "%s: the extension names no format for a %s; use %s.png, .svg, .pdf, .csv or .json",
                path, study ? "study" : "solution", study ? "" : ".vtu, .npy, .mtx, ");
}

/* NAME_rhs.mtx for NAME.mtx. */
static ife_status load_path(const char *path, char result[PATH_MAX], ife_error *error) {
    const char *dot = strrchr(path, '.');
    if (snprintf(result, PATH_MAX, "%.*s_rhs%s", (int)(dot - path), path, dot) < PATH_MAX)
        return IFE_OK;
    return FAIL(error, IFE_BAD_INPUT, "the output's path is too long");
}

/* Neither file takes its place before both are on the disk. */
static ife_status write_system(const ife_solution *solution, output_file *file, ife_error *error) {
    char path[PATH_MAX];
    TRY(load_path(file->path, path, error));
    output_file load;
    ife_status status = file_open(&load, path, error);
    if (status == IFE_OK)
        status = mtx_write(solution, file, &load, error);
    if (status == IFE_OK)
        status = file_sync(file, error);
    if (status == IFE_OK)
        status = file_commit(&load, error);
    file_close(&load);
    return status;
}

/* Either a solution, or a study. */
typedef struct {
    const ife_solution *solution;
    const ife_probes *probes;
    ife_view view;
    const ife_study *study;
} subject;

static ife_status write_json(const subject *s, output_file *file, ife_error *error) {
    char *text;
    TRY(s->study ? ife_study_json(s->study, &text, error)
                 : ife_solution_json(s->solution, s->probes, &text, error));
    fputs(text, file->stream);
    free(text);
    return IFE_OK;
}

static ife_status write_format(const subject *s, output_format format, output_file *file,
                               ife_error *error) {
    switch (format) {
    case FORMAT_JSON:
        return write_json(s, file, error);
    case FORMAT_VTU:
        return vtu_write(s->solution, file, error);
    case FORMAT_NPY:
        return nodes_write_npy(s->solution, file, error);
    case FORMAT_MTX:
        return write_system(s->solution, file, error);
    case FORMAT_CSV:
        if (!s->study)
            return nodes_write_csv(s->solution, file, error);
        study_write_csv(s->study, file->stream);
        return IFE_OK;
    default:
        return s->study ? study_picture_write(s->study, format, file, error)
                        : field_picture_write(s->solution, &s->view, format, file, error);
    }
}

static ife_status write_subject(const subject *s, const char *path, ife_error *error) {
    output_format format;
    TRY(format_of(path, s->study ? IFE_OUTPUT_STUDY : IFE_OUTPUT_SOLUTION, &format, error));
    locale_t previous = locale_enter();
    output_file file;
    ife_status status = file_open(&file, path, error);
    if (status == IFE_OK)
        status = write_format(s, format, &file, error);
    if (status == IFE_OK)
        status = file_commit(&file, error);
    file_close(&file);
    locale_leave(previous);
    return status;
}

ife_status ife_solution_write(const ife_solution *solution, const ife_probes *probes,
                              const char *path, ife_error *error) {
    return ife_solution_write_view(solution, probes, NULL, path, error);
}

ife_status ife_solution_write_view(const ife_solution *solution, const ife_probes *probes,
                                   const ife_view *view, const char *path, ife_error *error) {
    subject s = {.solution = solution, .probes = probes};
    if (view)
        memcpy(&s.view, view, view->size < sizeof *view ? view->size : sizeof *view);
    return write_subject(&s, path, error);
}

ife_status ife_study_write(const ife_study *study, const char *path, ife_error *error) {
    if (ife_study_run_count(study) == 0)
        return FAIL(error, IFE_BAD_INPUT, "%s: the study has no runs", path);
    return write_subject(&(subject){.study = study}, path, error);
}

static bool is_file(const char *path, const struct stat *file) {
    struct stat info;
    return path && stat(path, &info) == 0 && info.st_dev == file->st_dev &&
           info.st_ino == file->st_ino;
}

static ife_status refuse_input(const ife_problem *problem, const char *path, ife_error *error) {
    struct stat output;
    if (stat(path, &output) != 0)
        return IFE_OK;
    model *m = NULL;
    warning_list warnings = {0};
    /* A problem that is wrong both ways is left for its solve to refuse. */
    ife_status status = model_build(problem, MODEL_AS_STATED, &m, &warnings, NULL);
    if (status == IFE_BAD_INPUT)
        status = model_build(problem, MODEL_PERIODIC_CELL, &m, &warnings, NULL);
    bool read = is_file(problem->path, &output);
    for (const data_file *file = m ? m->data_files : NULL; file; file = file->next)
        read |= is_file(file->path, &output);
    model_free(m);
    warning_list_free(&warnings);
    if (read)
        return FAIL(error, IFE_BAD_INPUT, "%s: the problem reads this file; name another output",
                    path);
    return status == IFE_NO_MEMORY ? FAIL_MEMORY(error) : IFE_OK;
}

static ife_status validate_place(const ife_problem *problem, const char *path, ife_error *error) {
    TRY(refuse_input(problem, path, error));
    const ife_status status = file_probe(path, error);
    if (status != IFE_WRITE_FAILED)
        return status;
    if (error)
        error->status = IFE_BAD_INPUT;
    return IFE_BAD_INPUT;
}

ife_status ife_output_validate(const ife_problem *problem, ife_output_kind kind, const char *path,
                               ife_error *error) {
    output_format format;
    TRY(format_of(path, kind, &format, error));
    TRY(validate_place(problem, path, error));
    if (format != FORMAT_MTX)
        return IFE_OK;
    char second[PATH_MAX];
    TRY(load_path(path, second, error));
    return validate_place(problem, second, error);
}
