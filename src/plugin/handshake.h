/* Checking what a shared object declares, before any of its slots is called. */
#ifndef PLUGIN_HANDSHAKE_H
#define PLUGIN_HANDSHAKE_H

#include <ife/curve.h>
#include <ife/element.h>

typedef union {
    ife_plugin head;
    ife_curve curve;
    ife_element element;
} plugin_vtable;

/* Copies a sound vtable at this library's size. Messages start with `path`. */
ife_status handshake_accept(const ife_plugin *entry, const char *path, plugin_vtable *vtable,
                            ife_error *error);

#endif
