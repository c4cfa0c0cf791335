/* The limits of Linux's control groups, versions 1 and 2. Slurm, systemd and containers set them
 * on any group from the process's own up to the root, and the tightest holds.
 *
 * `root` is put before /proc and /sys: "" for this system. */
#ifndef BASE_CGROUP_H
#define BASE_CGROUP_H

/* Bytes that the process may still take; infinity when there is no limit. */
double cgroup_memory(const char *root);
/* The processors' worth of time that it may use; infinity when there is no quota. */
double cgroup_processors(const char *root);

#endif
