#include "plugin/context.h"

#include "base/blas.h"
#include "base/memory.h"
#include "base/status.h"
#include "base/text.h"
#include "plugin/handshake.h"
#include "plugin/library.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <string.h>
#include <sys/stat.h>

/* Allocated singly: problems keep pointers to the vtable while more plugins are loaded. */
typedef struct loaded_plugin {
    plugin_vtable vtable;
    void *handle; /* NULL when borrowed from another context */
    dev_t device;
    ino_t inode;
    char *path;
    bool yields; /* to a user's plugin of its name */
    /* The plugin that yielded to this one. It stays loaded, since a solution may be using it. */
    struct loaded_plugin *displaced;
} loaded_plugin;

struct ife_context {
    loaded_plugin **plugins;
    int64_t count, capacity;
};

typedef enum { FROM_USER, FROM_SHIPPED_FOLDER } plugin_origin;

/* The plugins of release 0.1. No user's plugin has ever been allowed one of their names. Any other
 * name may have been a user's before it was shipped, so this list never grows. */
static bool is_reserved_name(const char *name) {
    static const char *const reserved[] = {
        "cr",   "cr-mean", "p1",       "q1",        "q1-robust", "q2",    "q3",
        "q4",   "rq1",     "rq1-mean", "circle",    "ellipse",   "image", "levelset",
        "line", "polar",   "polygon",  "rectangle", "spline"};
    for (size_t i = 0; i < sizeof reserved / sizeof *reserved; i++)
        if (strcmp(reserved[i], name) == 0)
            return true;
    return false;
}

/* A shipped plugin's file is NAME.so. Any other file in the shipped folder is a user's. */
static bool is_shipped(plugin_origin origin, const char *path, const char *name) {
    char file[PATH_MAX];
    text_format(file, sizeof file, "%s.so", name);
    return origin == FROM_SHIPPED_FOLDER && strcmp(basename(path), file) == 0;
}

static void plugin_free(loaded_plugin *plugin) {
    if (plugin->displaced)
        plugin_free(plugin->displaced);
    if (plugin->handle)
        dlclose(plugin->handle);
    free(plugin->path);
    free(plugin);
}

static const loaded_plugin *plugin_named(const ife_context *context, const char *name) {
    for (int64_t i = 0; i < context->count; i++)
        if (strcmp(context->plugins[i]->vtable.head.name, name) == 0)
            return context->plugins[i];
    return NULL;
}

/* The plugin of that name that yields, or the one that does not. While a load is under way there
 * may be one of each. */
static loaded_plugin *plugin_ranked(const ife_context *context, const char *name, bool yields) {
    for (int64_t i = 0; i < context->count; i++) {
        loaded_plugin *plugin = context->plugins[i];
        if (plugin->yields == yields && strcmp(plugin->vtable.head.name, name) == 0)
            return plugin;
    }
    return NULL;
}

/* Ends a load, once it can no longer be undone: takes out of the list each plugin that has one to
 * yield to. */
static void displace_yielding(ife_context *context) {
    for (int64_t i = context->count - 1; i >= 0; i--) {
        loaded_plugin *plugin = context->plugins[i];
        loaded_plugin *winner = plugin_ranked(context, plugin->vtable.head.name, false);
        if (!plugin->yields || !winner)
            continue;
        winner->displaced = plugin;
        context->count--;
        for (int64_t k = i; k < context->count; k++)
            context->plugins[k] = context->plugins[k + 1];
    }
}

static bool file_is_loaded(const ife_context *context, const struct stat *file) {
    for (int64_t i = 0; i < context->count; i++)
        for (const loaded_plugin *plugin = context->plugins[i]; plugin; plugin = plugin->displaced)
            if (plugin->device == file->st_dev && plugin->inode == file->st_ino)
                return true;
    return false;
}

/* Takes over the plugin's handle only on success. */
static ife_status plugin_add(ife_context *context, const loaded_plugin *plugin, ife_error *error) {
    if (!ARRAY_RESERVE(context->plugins, context->capacity, context->count + 1))
        return FAIL_MEMORY(error);
    loaded_plugin *kept = NEW(loaded_plugin, 1);
    char *path = text_copy(plugin->path);
    if (!kept || !path) {
        free(kept);
        free(path);
        return FAIL_MEMORY(error);
    }
    *kept = *plugin;
    kept->path = path;
    context->plugins[context->count++] = kept;
    return IFE_OK;
}

static ife_status plugin_admit(ife_context *context, const char *path, plugin_origin origin,
                               loaded_plugin *plugin, ife_error *error) {
    const ife_plugin *entry = NULL;
    TRY(library_open(plugin->path, path, &plugin->handle, &entry, error));
    TRY(handshake_accept(entry, path, &plugin->vtable, error));
    const char *name = plugin->vtable.head.name;
    plugin->yields = is_shipped(origin, path, name) && !is_reserved_name(name);
    const loaded_plugin *other = plugin_ranked(context, name, plugin->yields);
    if (other)
        return FAIL(error, IFE_BAD_PLUGIN, "%s: duplicate plugin name '%s', already taken by %s",
                    path, name, other->path);
    return plugin_add(context, plugin, error);
}

static ife_status fail_to_read(const char *path, ife_error *error) {
    char text[128];
    return FAIL(error, IFE_BAD_PLUGIN, "%s: cannot load plugin: %s", path,
                strerror_r(errno, text, sizeof text));
}

static ife_status load_file(ife_context *context, const char *path, plugin_origin origin,
                            ife_error *error) {
    /* An absolute path keeps dlopen from searching for a bare name. */
    char real[PATH_MAX];
    struct stat file;
    if (!realpath(path, real) || stat(real, &file) != 0)
        return fail_to_read(path, error);
    if (!S_ISREG(file.st_mode))
        return FAIL(error, IFE_BAD_PLUGIN, "%s: not a shared library, nor a regular file", path);
    if (file_is_loaded(context, &file))
        return IFE_OK;
    loaded_plugin plugin = {.device = file.st_dev, .inode = file.st_ino, .path = real};
    const ife_status status = plugin_admit(context, path, origin, &plugin, error);
    if (status != IFE_OK && plugin.handle)
        dlclose(plugin.handle);
    return status;
}

static int is_plugin_file(const struct dirent *entry) {
    const char *extension = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && extension && strcmp(extension, ".so") == 0;
}

/* Not alphasort, which follows the locale. */
static int by_name(const struct dirent **a, const struct dirent **b) {
    return strcmp((*a)->d_name, (*b)->d_name);
}

/* A folder that does not exist holds no plugins. */
static ife_status load_folder(ife_context *context, const char *folder, plugin_origin origin,
                              ife_error *error) {
    struct dirent **entries = NULL;
    const int count = scandir(folder, &entries, is_plugin_file, by_name);
    if (count < 0 && errno == ENOMEM)
        return FAIL_MEMORY(error);
    if (count < 0)
        return errno == ENOENT ? IFE_OK : fail_to_read(folder, error);
    ife_status status = IFE_OK;
    for (int i = 0; i < count; i++) {
        char path[PATH_MAX];
        text_format(path, sizeof path, "%s/%s", folder, entries[i]->d_name);
        status = status == IFE_OK ? load_file(context, path, origin, error) : status;
        free(entries[i]);
    }
    free(entries);
    return status;
}

static ife_status load_shipped(ife_context *context, ife_error *error) {
    /* The last two are the build tree's links to where the plugins are built. */
    static const char *const folders[] = {"", "/elements", "/interfaces"};
    char home[PATH_MAX], folder[PATH_MAX];
    if (!library_home(home))
        return IFE_OK;
    for (size_t i = 0; i < sizeof folders / sizeof *folders; i++) {
        text_format(folder, sizeof folder, "%s/" IFE_PLUGIN_FOLDER "%s", home, folders[i]);
        TRY(load_folder(context, folder, FROM_SHIPPED_FOLDER, error));
    }
    displace_yielding(context);
    return IFE_OK;
}

/* As in PATH, an entry that does not exist is passed over; unlike there, so is an empty one. */
static ife_status load_search_path(ife_context *context, ife_error *error) {
    const char *rest = secure_getenv("IFE_PLUGIN_PATH");
    while (rest && *rest) {
        const size_t length = strcspn(rest, ":");
        char entry[PATH_MAX];
        struct stat file;
        text_format(entry, sizeof entry, "%.*s", (int)length, rest);
        if (stat(entry, &file) == 0)
            TRY(ife_context_load(context, entry, error));
        rest += length + (rest[length] == ':');
    }
    return IFE_OK;
}

/* Frees the context when `status` is a failure. */
static ife_status context_finish(ife_context **context, ife_status status) {
    if (status != IFE_OK) {
        ife_context_free(*context);
        *context = NULL;
    }
    return status;
}

ife_status ife_context_new(ife_context **context, ife_error *error) {
    (void)blas_load(NULL); /* before a solve takes its room; one that needs it reports a failure */
    *context = NEW(ife_context, 1);
    if (!*context)
        return FAIL_MEMORY(error);
    const ife_status status = load_shipped(*context, error);
    return context_finish(context, status == IFE_OK ? load_search_path(*context, error) : status);
}

ife_status context_overlay(const ife_context *base, const char *path, ife_context **context,
                           ife_error *error) {
    *context = NEW(ife_context, 1);
    if (!*context)
        return FAIL_MEMORY(error);
    ife_status status = load_file(*context, path, FROM_USER, error);
    for (int64_t i = 0; i < base->count && status == IFE_OK; i++) {
        loaded_plugin borrowed = *base->plugins[i];
        borrowed.handle = NULL;
        borrowed.displaced = NULL;
        if (!plugin_named(*context, borrowed.vtable.head.name))
            status = plugin_add(*context, &borrowed, error);
    }
    return context_finish(context, status);
}

void ife_context_free(ife_context *context) {
    if (!context)
        return;
    while (context->count > 0)
        plugin_free(context->plugins[--context->count]);
    free(context->plugins);
    free(context);
}

ife_status ife_context_load(ife_context *context, const char *path, ife_error *error) {
    struct stat file;
    if (stat(path, &file) != 0)
        return fail_to_read(path, error);
    const int64_t before = context->count;
    const ife_status status = S_ISDIR(file.st_mode) ? load_folder(context, path, FROM_USER, error)
                                                    : load_file(context, path, FROM_USER, error);
    while (status != IFE_OK && context->count > before)
        plugin_free(context->plugins[--context->count]);
    displace_yielding(context);
    return status;
}

int64_t ife_context_plugin_count(const ife_context *context) {
    return context->count;
}

const ife_plugin *ife_context_plugin(const ife_context *context, int64_t index) {
    return index >= 0 && index < context->count ? &context->plugins[index]->vtable.head : NULL;
}

const char *ife_context_plugin_path(const ife_context *context, int64_t index) {
    return index >= 0 && index < context->count ? context->plugins[index]->path : NULL;
}

const ife_plugin *context_find(const ife_context *context, ife_plugin_kind kind, const char *name) {
    const loaded_plugin *plugin = plugin_named(context, name);
    return plugin && plugin->vtable.head.kind == kind ? &plugin->vtable.head : NULL;
}
