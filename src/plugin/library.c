#include "plugin/library.h"

#include "base/status.h"
#include "base/text.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* dlopen maps a file that was cut short without complaint, and then dies of SIGBUS. */
static bool is_cut_short(const char *real) {
    const int file = open(real, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const uint64_t size = (uint64_t)lseek(file, 0, SEEK_END);
    ElfW(Ehdr) header;
    ElfW(Phdr) part;
    bool cut = false;
    if (pread(file, &header, sizeof header, 0) == sizeof header &&
        memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && header.e_phentsize == sizeof part)
        for (size_t i = 0; i < header.e_phnum && !cut; i++)
            cut = pread(file, &part, sizeof part, (off_t)(header.e_phoff + i * sizeof part)) !=
                      sizeof part ||
                  part.p_offset + part.p_filesz > size;
    close(file);
    return cut;
}

/* dlerror's text, less the path at its start. */
static const char *open_failure(const char *real) {
    const char *text = dlerror();
    const size_t length = strlen(real);
    if (!text)
        return "no reason given";
    return strncmp(text, real, length) == 0 && text[length] == ':' ? text + length + 2 : text;
}

ife_status library_open(const char *real, const char *path, void **handle, const ife_plugin **entry,
                        ife_error *error) {
    *handle = NULL;
    if (is_cut_short(real))
        return FAIL(error, IFE_BAD_PLUGIN, "%s: the shared library is cut short", path);
    *handle = dlopen(real, RTLD_NOW | RTLD_LOCAL);
    if (!*handle)
        return FAIL(error, IFE_BAD_PLUGIN, "%s: cannot be loaded as a shared library: %s", path,
                    open_failure(real));
    const ife_plugin *const *symbol = dlsym(*handle, "ife_plugin_entry");
    if (!symbol || !*symbol)
        return FAIL(error, IFE_BAD_PLUGIN,
                    "%s: not a plugin: the symbol `ife_plugin_entry` is missing; export the "
                    "vtable with IFE_PLUGIN",
                    path);
    *entry = *symbol;
    return IFE_OK;
}

bool library_home(char folder[PATH_MAX]) {
    static const char here = 0;
    Dl_info info;
    struct link_map *map = NULL;
    if (!dladdr1(&here, &info, (void **)&map, RTLD_DL_LINKMAP))
        return false;
    const char *file = map->l_name[0] ? map->l_name : "/proc/self/exe";
    char anchored[PATH_MAX];
    if (file[0] != '/') {
        /* The program may have changed folder since; the loader remembers where it was. */
        if (dlinfo(map, RTLD_DI_ORIGIN, folder) != 0)
            return false;
        text_format(anchored, sizeof anchored, "%s/%s", folder, basename(file));
        file = anchored;
    }
    if (!realpath(file, folder))
        return false;
    *strrchr(folder, '/') = '\0';
    return true;
}
