/* Shared objects: opening one, and finding the one that this code is in. */
#ifndef PLUGIN_LIBRARY_H
#define PLUGIN_LIBRARY_H

#include <ife/plugin.h>

#include <limits.h>

/* Opens the file at the absolute path `real`; messages call it `path`. A handle that is not NULL
 * goes to dlclose, even after a failure. */
ife_status library_open(const char *real, const char *path, void **handle, const ife_plugin **entry,
                        ife_error *error);

/* The absolute path of the folder that holds libife, or the program that it is linked into. */
bool library_home(char folder[PATH_MAX]);

#endif
