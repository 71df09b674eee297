// How much memory this process may use. Default limits are shares of it.
#pragma once

#include <stddef.h>

// The machine's memory, or its container's if that is less. Going beyond it gets a process killed.
size_t memory_limit(void);

// The address space that `ulimit -v` and `ulimit -d` allow, or SIZE_MAX. Mere reservations count.
size_t address_space_limit(void);

// `wanted`, or one of so many parts of the smaller limit, in whole megabytes.
size_t memory_share(size_t wanted, size_t parts);

// The least limit on the control groups that a file like /proc/self/cgroup lists, or SIZE_MAX.
size_t cgroup_memory_limit(const char *listing, const char *mount);
