/* The INI syntax of a problem file. */
#ifndef IO_INPUT_PROBLEM_FILE_H
#define IO_INPUT_PROBLEM_FILE_H

#include <ife/ife.h>

/* ife_problem_load, on text from io/input/decode.h, which it overwrites. */
ife_status problem_parse(const ife_context *context, const char *path, char *text,
                         ife_problem **problem, ife_error *error);

#endif
