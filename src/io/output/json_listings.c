/* The JSON of a check's findings, and of the loaded plugins. */
#include "io/output/json.h"

ife_status ife_report_json(const ife_report *report, char **text, ife_error *error) {
    static const char *const verdicts[] = {
        [IFE_PASSED] = "passed", [IFE_NOT_PASSED] = "failed", [IFE_ADVICE] = "advice"};
    json_t *findings = json_array();
    for (int64_t k = 0; k < ife_report_count(report); k++) {
        const ife_finding *f = ife_report_finding(report, k);
        findings =
            json_with(findings, NULL,
                      json_pack("{so so so ss so}", "name", json_text(f->name), "value",
                                json_figure(f->value), "limit", json_figure(f->limit), "verdict",
                                verdicts[f->verdict], "note", json_text(f->note)));
    }
    json_t *root = json_pack("{sb so}", "passed", ife_report_passed(report), "findings", findings);
    return json_finish(root, text, error);
}

static json_t *parameter_object(const ife_parameter *p) {
    const char *type = p->type == IFE_PARAMETER_NUMBERS ? "numbers"
                       : p->type == IFE_PARAMETER_FIELD ? "field"
                       : p->type == IFE_PARAMETER_TEXT  ? "text"
                                                        : "path";
    return json_pack("{so so ss so sb so}", "name", json_text(p->name), "summary",
                     json_text(p->summary), "type", type, "count",
                     p->count > 0 ? json_integer(p->count) : json_null(), "required", p->required,
                     "default", json_text(p->fallback));
}

ife_status ife_context_json(const ife_context *context, char **text, ife_error *error) {
    json_t *plugins = json_array();
    for (int64_t k = 0; k < ife_context_plugin_count(context); k++) {
        const ife_plugin *plugin = ife_context_plugin(context, k);
        json_t *parameters = json_array();
        for (const ife_parameter *p = plugin->parameters; p && p->name; p++)
            parameters = json_with(parameters, NULL, parameter_object(p));
        plugins = json_with(plugins, NULL,
                            json_pack("{so ss so so so}", "name", json_text(plugin->name), "kind",
                                      plugin->kind == IFE_PLUGIN_CURVE ? "curve" : "element",
                                      "summary", json_text(plugin->summary), "path",
                                      json_text(ife_context_plugin_path(context, k)), "parameters",
                                      parameters));
    }
    return json_finish(json_with(json_object(), "plugins", plugins), text, error);
}
