#include "plugin/handshake.h"

#include "base/status.h"

#include <string.h>

#define REFUSE(format, ...) FAIL(error, IFE_BAD_PLUGIN, "%s: " format, path, __VA_ARGS__)

enum { LONGEST_NAME = 64 };

static bool is_name(const char *name) {
    const size_t length = name ? strlen(name) : 0;
    return length > 0 && length <= LONGEST_NAME &&
           strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789-_") == length;
}

/* The keys that a plugin's section had for itself in release 0.1. The lists never grow: a plugin
 * that declares a key which the section has gained since keeps that key. */
static bool is_section_key(ife_plugin_kind kind, const char *name) {
    static const char *const region[] = {
        "curve",  "beta",  "beta_xx",    "beta_xy",   "beta_yy",
        "source", "exact", "value_jump", "flux_jump", "contact_resistance",
        NULL};
    static const char *const method[] = {"element", "scheme",    "penalty",
                                         "solver",  "tolerance", NULL};
    for (const char *const *key = kind == IFE_PLUGIN_CURVE ? region : method; *key; key++)
        if (strcmp(*key, name) == 0)
            return true;
    return false;
}

/* NULL when the declaration is sound. */
static const char *parameter_fault(const ife_plugin *head, const ife_parameter *parameter) {
    if (!is_name(parameter->name))
        return "needs a name of 1 to 64 lower-case letters, digits, '-' and '_'";
    if (is_section_key(head->kind, parameter->name))
        return "has the name of one of its section's own keys";
    for (const ife_parameter *earlier = head->parameters; earlier < parameter; earlier++)
        if (strcmp(earlier->name, parameter->name) == 0)
            return "is declared twice";
    if (parameter->type < IFE_PARAMETER_NUMBERS || parameter->type > IFE_PARAMETER_TEXT)
        return "has no valid type";
    if (parameter->count < 0)
        return "has a negative count";
    if (parameter->required && parameter->fallback)
        return "is required, and so cannot have a fallback";
    return NULL;
}

static const char *curve_fault(const ife_curve *curve) {
    if (!curve->level)
        return "the required slot `level` is missing";
    if (curve->segment && !curve->segment_count)
        return "the slot `segment_count` is missing; `segment` needs it";
    if (curve->segment_count && !curve->segment)
        return "the slot `segment` is missing; `segment_count` needs it";
    return NULL;
}

static const char *element_fault(const ife_element *element) {
    if (!element->describe)
        return "the required slot `describe` is missing";
    if (element->coupling != IFE_SHARED && element->coupling != IFE_OWNED)
        return "the slot `coupling` must be IFE_SHARED or IFE_OWNED";
    return NULL;
}

/* Reads no further into `entry` than what has been read so far vouches for. */
static ife_status vtable_copy(const ife_plugin *entry, const char *path, plugin_vtable *vtable,
                              ife_error *error) {
    if (entry->abi_version != IFE_ABI_VERSION)
        return REFUSE("built for plugin ABI version %u, but this library has version %d; "
                      "rebuild it with this library's headers",
                      entry->abi_version, IFE_ABI_VERSION);
    if (entry->size < sizeof *entry || entry->size % _Alignof(ife_plugin) != 0)
        return REFUSE("%u bytes is not the size of a vtable; start it with IFE_CURVE_HEAD or "
                      "IFE_ELEMENT_HEAD",
                      entry->size);
    if (entry->kind != IFE_PLUGIN_CURVE && entry->kind != IFE_PLUGIN_ELEMENT)
        return REFUSE("plugin kind %d is neither a curve nor an element", (int)entry->kind);
    const bool curve = entry->kind == IFE_PLUGIN_CURVE;
    const size_t least = curve ? offsetof(ife_curve, gradient) : offsetof(ife_element, immerse);
    const size_t ours = curve ? sizeof(ife_curve) : sizeof(ife_element);
    if (entry->size < least)
        return REFUSE("a vtable size of %u bytes is too small for the required slots, which "
                      "take %zu",
                      entry->size, least);
    memset(vtable, 0, sizeof *vtable);
    memcpy(vtable, entry, entry->size < ours ? entry->size : ours);
    vtable->head.size = (uint32_t)ours;
    return IFE_OK;
}

ife_status handshake_accept(const ife_plugin *entry, const char *path, plugin_vtable *vtable,
                            ife_error *error) {
    TRY(vtable_copy(entry, path, vtable, error));
    ife_plugin *head = &vtable->head;
    if (!is_name(head->name))
        return REFUSE("the plugin's name '%s' must be 1 to 64 lower-case letters, digits, '-' "
                      "and '_'",
                      head->name ? head->name : "");
    if (!head->summary)
        head->summary = "";
    const char *fault = head->kind == IFE_PLUGIN_CURVE ? curve_fault(&vtable->curve)
                                                       : element_fault(&vtable->element);
    if (fault)
        return REFUSE("%s", fault);
    for (const ife_parameter *p = head->parameters; p && p->name; p++) {
        fault = parameter_fault(head, p);
        if (fault)
            return REFUSE("parameter '%s' %s", p->name, fault);
    }
    return IFE_OK;
}
