/* The files are described in the kernel's Documentation/admin-guide, under cgroup-v2.rst and
 * cgroup-v1. */
#include "base/cgroup.h"

#include "base/system_file.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *controller; /* as /proc/self/cgroup names it; empty in version 2 */
    const char *mount;
    double (*limit)(const char *group); /* of that folder alone */
} hierarchy;

static double group_number(const char *group, const char *name, const char *key, int index) {
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/%s", group, name) >= PATH_MAX)
        return NAN;
    return system_file_number(path, key, index);
}

/* The kernel gives back cached files before it refuses memory. */
static double memory_left(const char *group, const char *limit_name, const char *usage_name,
                          const char *const cache_keys[2]) {
    const double limit = group_number(group, limit_name, "", 0);
    if (isnan(limit))
        return INFINITY;
    double used = group_number(group, usage_name, "", 0);
    for (int k = 0; k < 2; k++)
        used -= fmax(0, group_number(group, "memory.stat", cache_keys[k], 0));
    return fmax(0, limit - fmax(0, used));
}

static double memory_version_1(const char *group) {
    static const char *const cache[] = {"total_active_file ", "total_inactive_file "};
    return memory_left(group, "memory.limit_in_bytes", "memory.usage_in_bytes", cache);
}

static double memory_version_2(const char *group) {
    static const char *const cache[] = {"active_file ", "inactive_file "};
    return memory_left(group, "memory.max", "memory.current", cache);
}

static double quota_share(double quota, double period) {
    return quota > 0 && period > 0 ? quota / period : INFINITY;
}

static double processors_version_1(const char *group) {
    return quota_share(group_number(group, "cpu.cfs_quota_us", "", 0),
                       group_number(group, "cpu.cfs_period_us", "", 0));
}

static double processors_version_2(const char *group) {
    return quota_share(group_number(group, "cpu.max", "", 0),
                       group_number(group, "cpu.max", "", 1));
}

/* Whether a list with commas holds the name. An empty list holds the empty name. */
static bool list_has(const char *list, const char *name) {
    for (;; list++) {
        const size_t length = strcspn(list, ",");
        if (length == strlen(name) && strncmp(list, name, length) == 0)
            return true;
        list += length;
        if (!*list)
            return false;
    }
}

/* The process's group, from lines such as "4:cpu,cpuacct:/slurm/job_7". Empty if it has none. */
static void group_find(const char *root, const char *controller, char group[PATH_MAX]) {
    char line[PATH_MAX];
    group[0] = '\0';
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *file = fopen(line, "re");
    if (!file)
        return;
    while (fgets(line, sizeof line, file)) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        if (rest && list_has(controllers, controller))
            snprintf(group, PATH_MAX, "%s", strsep(&rest, "\n"));
    }
    fclose(file);
}

static double hierarchy_limit(const char *root, hierarchy h) {
    char group[PATH_MAX], folder[PATH_MAX];
    group_find(root, h.controller, group);
    /* A container may have its own group mounted as the root. The path's start is then missing. */
    for (const char *rest = group;; rest = strchrnul(rest + 1, '/')) {
        const bool fits = snprintf(folder, sizeof folder, "%s%s%s", root, h.mount, rest) < PATH_MAX;
        if (fits && access(folder, F_OK) == 0)
            break;
        if (!*rest)
            return INFINITY;
    }
    const size_t top = strlen(root) + strlen(h.mount);
    double least = h.limit(folder);
    while (strlen(folder) > top) {
        *strrchr(folder, '/') = '\0';
        least = fmin(least, h.limit(folder));
    }
    return least;
}

double cgroup_memory(const char *root) {
    const hierarchy first = {"memory", "/sys/fs/cgroup/memory", memory_version_1};
    const hierarchy second = {"", "/sys/fs/cgroup", memory_version_2};
    return fmin(hierarchy_limit(root, first), hierarchy_limit(root, second));
}

double cgroup_processors(const char *root) {
    const hierarchy first = {"cpu", "/sys/fs/cgroup/cpu", processors_version_1};
    const hierarchy second = {"", "/sys/fs/cgroup", processors_version_2};
    return fmin(hierarchy_limit(root, first), hierarchy_limit(root, second));
}
