/* ife plugins */
#include "results.h"
#include "table.h"

#include <string.h>

static void parameter_add(table *t, const ife_parameter *p) {
    table_add(t, "\t  %s\t", p->name);
    table_words(t, p->summary);
    if (p->type == IFE_PARAMETER_TEXT)
        table_add(t, " (text");
    else if (p->type != IFE_PARAMETER_NUMBERS)
        table_add(t, " (%s", p->type == IFE_PARAMETER_FIELD ? "formula" : "file");
    else if (p->count > 1)
        table_add(t, " (%d numbers", p->count);
    else
        table_add(t, " (number%s", p->count == 1 ? "" : "s");
    if (p->fallback)
        table_add(t, "; default %s)\n", p->fallback);
    else
        table_add(t, "%s)\n", p->required ? "" : "; optional");
}

static ife_status list(const ife_context *context, ife_error *error) {
    static const ife_plugin_kind kinds[] = {IFE_PLUGIN_ELEMENT, IFE_PLUGIN_CURVE};
    table t = {.alignment = "l"};
    for (int kind = 0; kind < COUNT(kinds); kind++)
        for (int64_t k = 0; k < ife_context_plugin_count(context); k++) {
            const ife_plugin *plugin = ife_context_plugin(context, k);
            if (plugin->kind != kinds[kind])
                continue;
            table_text(&t, plugin->kind == IFE_PLUGIN_CURVE ? "curve" : "element");
            table_text(&t, plugin->name);
            table_text(&t, plugin->summary);
            table_add(&t, "\n");
            for (const ife_parameter *p = plugin->parameters; p && p->name; p++)
                parameter_add(&t, p);
        }
    return table_print(&t, error);
}

static ife_status run(const arguments *a, ife_context *context, ife_error *error) {
    char *text;
    if (a->operands.count == 0)
        return given(a, OPTION_JSON) ? json_print(ife_context_json(context, &text, error), &text)
                                     : list(context, error);
    if (strcmp(a->operands.items[0], "verify") != 0)
        return REFUSE(error, "unexpected '%s'; did you mean 'ife plugins verify PATH'?",
                      a->operands.items[0]);
    if (a->operands.count != 2)
        return REFUSE(error, "'ife plugins verify' takes one plugin: its path, or its name");
    ife_report *report;
    TRY(ife_verify(context, a->operands.items[1], &report, error));
    return results_of_check(a, report, error);
}

const command plugins_command = {
    .name = "plugins",
    .operands = "[verify PATH]",
    .summary = "List the plugins, or run the conformance suite on one.",
    .details = "PATH is a shared object, or the name of a loaded plugin. IFE_PLUGIN_PATH adds\n"
               "folders, separated by colons; the current folder is never searched.\n"
               "Example: ife plugins verify ./my-curve.so\n",
    .options = COMMON_OPTIONS,
    .run_context = run,
};
