/* Limits are read from trees like those of Slurm, systemd and containers, in a temporary folder. */
#include "base/cgroup.h"

#include <criterion/criterion.h>
#include <ftw.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static char root[] = "/tmp/ife-cgroups-XXXXXX";

static void root_make(void) {
    cr_assert(mkdtemp(root));
}

static int entry_remove(const char *path, const struct stat *info, int kind, struct FTW *walk) {
    (void)info;
    (void)kind;
    (void)walk;
    return remove(path);
}

static void root_remove(void) {
    nftw(root, entry_remove, 16, FTW_DEPTH | FTW_PHYS);
}

TestSuite(cgroups, .init = root_make, .fini = root_remove, .timeout = 60);

static void put(const char *name, const char *text) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = strchr(path + strlen(root), '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
    FILE *file = fopen(path, "w");
    cr_assert(file);
    fputs(text, file);
    fclose(file);
}

Test(cgroups, no_files_mean_no_limits) {
    cr_expect(isinf(cgroup_memory(root)) && isinf(cgroup_processors(root)));
    put("proc/self/cgroup", "nonsense\n0::/gone/away\n");
    put("sys/fs/cgroup/memory.max", "max\n");
    put("sys/fs/cgroup/cpu.max", "max 100000\n");
    cr_expect(isinf(cgroup_memory(root)) && isinf(cgroup_processors(root)));
}

Test(cgroups, the_tightest_ancestor_holds_in_version_2) {
    put("proc/self/cgroup", "0::/slurm/job:7/step\n");
    put("sys/fs/cgroup/slurm/job:7/step/memory.max", "max\n");
    put("sys/fs/cgroup/slurm/job:7/step/cpu.max", "400000 100000\n");
    put("sys/fs/cgroup/slurm/job:7/memory.max", "5000\n");
    put("sys/fs/cgroup/slurm/memory.max", "9000\n");
    put("sys/fs/cgroup/slurm/cpu.max", "75000 50000\n");
    put("sys/fs/cgroup/slurm/other/memory.max", "1\n");
    cr_expect_eq(cgroup_memory(root), 5000);
    cr_expect_eq(cgroup_processors(root), 1.5);
    /* What the group's processes hold is taken off, but for cached files. */
    put("sys/fs/cgroup/slurm/memory.current", "8000\n");
    put("sys/fs/cgroup/slurm/memory.stat", "anon 6000\ninactive_file 1500\nactive_file 500\n");
    cr_expect_eq(cgroup_memory(root), 3000);
}

Test(cgroups, each_controller_has_its_own_group_in_version_1) {
    put("proc/self/cgroup", "5:cpuacct,cpu:/a/b\n4:memory:/c/d\n3:cpuset:/e\n0::/\n");
    put("sys/fs/cgroup/cpu/a/b/cpu.cfs_quota_us", "-1\n");
    put("sys/fs/cgroup/cpu/a/b/cpu.cfs_period_us", "100000\n");
    put("sys/fs/cgroup/cpu/a/cpu.cfs_quota_us", "300000\n");
    put("sys/fs/cgroup/cpu/a/cpu.cfs_period_us", "100000\n");
    put("sys/fs/cgroup/memory/c/d/memory.limit_in_bytes", "9223372036854771712\n");
    put("sys/fs/cgroup/memory/c/memory.limit_in_bytes", "7000\n");
    put("sys/fs/cgroup/memory/c/memory.usage_in_bytes", "3000\n");
    put("sys/fs/cgroup/memory/c/memory.stat", "inactive_file 7\ntotal_inactive_file 1000\n");
    cr_expect_eq(cgroup_processors(root), 3);
    cr_expect_eq(cgroup_memory(root), 5000);
}

Test(cgroups, a_container_has_its_own_group_as_the_root) {
    put("proc/self/cgroup", "4:memory:/docker/abc/job\n");
    put("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n");
    cr_expect_eq(cgroup_memory(root), 7000);
    put("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "6000\n");
    cr_expect_eq(cgroup_memory(root), 6000);
}
