/* The loaded plugins. Vtables handed out are full-size copies: slots that a plugin was built
 * without are NULL. */
#ifndef PLUGIN_CONTEXT_H
#define PLUGIN_CONTEXT_H

#include <ife/curve.h>
#include <ife/element.h>
#include <ife/ife.h>

/* NULL when there is none of that kind and name. */
const ife_plugin *context_find(const ife_context *context, ife_plugin_kind kind, const char *name);

/* A new context with the shared object at `path` as its first plugin, then those of `base` that
 * have other names. It lets a rebuilt copy of a loaded plugin be tried out.
 * `base` must outlive it. */
ife_status context_overlay(const ife_context *base, const char *path, ife_context **context,
                           ife_error *error);

#endif
