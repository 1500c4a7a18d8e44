/* The memory limit of a container or a Slurm job. */
#ifndef HARNESS_BASE_CGROUP_H
#define HARNESS_BASE_CGROUP_H

#include "base/support.h"

/* The least limit on this process's control group and those above it, of version 1 or 2; UINT64_MAX for none.
 * /proc and /sys are looked for under `root`, which is "" but in tests. */
uint64_t cgroup_memory_limit(const char *root);

#endif
