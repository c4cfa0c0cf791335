/* Settings for the whole process, which a library must leave to its host. */
#ifndef CLI_RUNTIME_H
#define CLI_RUNTIME_H

#include <ife/ife.h>

/* ife_context_new, with the BLAS that it loads starting no threads of its own. */
ife_status runtime_context_new(ife_context **context, ife_error *error);

#endif
