/* Finds the plugin to verify, and runs the suite for its kind. */
#include "base/status.h"
#include "plugin/context.h"
#include "verify/report.h"
#include "verify/verify_curve.h"
#include "verify/verify_element.h"

#include <string.h>
#include <unistd.h>

static ife_status suite_run(const ife_context *context, const ife_plugin *plugin,
                            ife_report **report, ife_error *error) {
    TRY(report_new(report, error));
    const ife_status status =
        plugin->kind == IFE_PLUGIN_CURVE
            ? verify_curve(context, (const ife_curve *)plugin, *report, error)
            : verify_element(context, (const ife_element *)plugin, *report, error);
    if (status != IFE_OK) {
        ife_report_free(*report);
        *report = NULL;
    }
    return status;
}

ife_status ife_verify(ife_context *context, const char *plugin, ife_report **report,
                      ife_error *error) {
    *report = NULL;
    const ife_plugin *loaded = context_find(context, IFE_PLUGIN_CURVE, plugin);
    loaded = loaded ? loaded : context_find(context, IFE_PLUGIN_ELEMENT, plugin);
    if (loaded)
        return suite_run(context, loaded, report, error);
    if (!strchr(plugin, '/') && access(plugin, F_OK) != 0)
        return FAIL(error, IFE_BAD_PLUGIN, "%s: no such file, and no plugin has that name", plugin);
    ife_context *overlay = NULL;
    TRY(context_overlay(context, plugin, &overlay, error));
    const ife_status status = suite_run(overlay, ife_context_plugin(overlay, 0), report, error);
    ife_context_free(overlay);
    return status;
}
