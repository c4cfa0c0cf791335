/* Plugin instances: their arguments, read from a section, and the host's services to them. */
#ifndef PROBLEM_INSTANCE_H
#define PROBLEM_INSTANCE_H

#include "problem/builder.h"

/* The plugin that an entry names, in any letter case. */
ife_status plugin_choose(const builder *b, const entry *e, ife_plugin_kind kind,
                         const ife_plugin **plugin);

/* A key that a plugin declares is the plugin's, whatever else it could mean. */
bool plugin_declares(const ife_plugin *plugin, const char *key);

/* The instance lives as long as the model. */
ife_status instance_create(builder *b, const section *s, const ife_plugin *plugin,
                           const void **self);
/* Destroys a list of them; their memory is the model's. */
/* Runs what their plugins deferred, once the model is otherwise complete. */
ife_status instances_finish(const builder *b);
void instances_destroy(struct instance *newest);

/* The file that an entry names, resolved against the problem's folder, and noted in the model so
 * that no output overwrites it. */
ife_status entry_path(const builder *b, const entry *e, const char **result);

#endif
