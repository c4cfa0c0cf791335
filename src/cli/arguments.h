/* The command line. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "cli.h"

/* Cuts argv's strings into pieces. arguments_free must follow, even after a failure. */
ife_status arguments_parse(int argc, char **argv, arguments *a, ife_error *error);
void arguments_free(arguments *a);

/* Gives one value of an option to the problem; does nothing for options that are not about it. */
ife_status option_apply(const arguments *a, option_id id, const char *value, ife_problem *problem,
                        ife_error *error);

#endif
