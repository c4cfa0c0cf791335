/* What --help prints. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "cli.h"

/* Of one command, or of all when it is NULL. */
void help_print(FILE *stream, const command *c);

#endif
