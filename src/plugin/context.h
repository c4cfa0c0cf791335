/* The loaded plugins. Vtables handed out are full-size copies: slots that a plugin was built
 * without are NULL. */
#ifndef PLUGIN_CONTEXT_H
#define PLUGIN_CONTEXT_H

#include <ife/curve.h>
#include <ife/element.h>
#include <ife/ife.h>

/* NULL when there is none of that kind and name. */
const ife_plugin *context_find(const ife_context *context, ife_plugin_kind kind, const char *name);

/* Loads one shared object, or finds it when that same file is already loaded. */
ife_status context_load_file(ife_context *context, const char *path, const ife_plugin **plugin,
                             ife_error *error);

#endif
