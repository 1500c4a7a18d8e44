/* What this machine, and this process's part of it, has to offer. */
#ifndef HARNESS_BASE_MACHINE_H
#define HARNESS_BASE_MACHINE_H

#include "base/support.h"

/* The machine's memory, or its control group's limit if that is less. */
uint64_t usable_memory(void);

/* What this process can still take: the rest of that, or of its limit on address space. */
uint64_t spare_memory(void);

/* Makes allocations fail once they have added `bytes` of address space. */
void limit_memory(uint64_t bytes);

/* In a control group, does so before the kernel would kill the process. Under any limit it keeps the
 * reserves of threads small. */
void stay_within_cgroup(void);

/* Touches and frees up to `bytes`. A virtual machine may give its unused pages back to its host, and their
 * next use is then many times slower than that of these. */
void warm_memory(uint64_t bytes);

/* The size of the last-level cache in bytes, or a usual one if the kernel does not say. */
uint64_t cache_bytes(void);

/* A field of /proc/self/status, such as "VmHWM", in bytes; 0 if it cannot be read. */
uint64_t process_memory(const char *field);

/* The bytes that malloc has handed out; 0 if it cannot say. */
uint64_t heap_bytes(void);

/* How many CPUs this process may run on. */
size_t allowed_cpus(void);

/* The CPU that this process is on, or -1. */
int32_t current_cpu(void);

/* Keeps this process on `cpu` from now on, and returns whether it could. */
bool pin_to_cpu(int32_t cpu);

/* The least limit on this process's control group and those above it, of version 1 or 2; UINT64_MAX for none.
 * /proc and /sys are looked for under `root`, which is "" but in tests. */
uint64_t cgroup_memory_limit(const char *root);

#endif
