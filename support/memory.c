#include "support/memory.h"

#include <limits.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { MEGABYTE = 1 << 20 };

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

// The file holds a number, or "max".
static size_t read_limit(const char *folder, const char *name) {
    char path[2 * PATH_MAX], line[32] = "";
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    size_t limit = file && fgets(line, sizeof line, file) ? strtoul(line, NULL, 10) : 0;
    if (file) {
        fclose(file);
    }
    return limit ? limit : SIZE_MAX;
}

// A group is also bound by the limits of those above it.
static size_t limit_along(const char *mount, const char *controller, const char *group,
                          const char *name) {
    char folder[PATH_MAX];
    snprintf(folder, sizeof folder, "%s%s%s", mount, controller, group);
    size_t limit = read_limit(folder, name), root = strlen(mount) + strlen(controller);
    for (char *slash; (slash = strrchr(folder, '/')) && slash >= folder + root;) {
        *slash = '\0';
        limit = smaller(limit, read_limit(folder, name));
    }
    return limit;
}

// A line is "0::/group" in version 2, and "4:memory:/group" in version 1.
size_t cgroup_memory_limit(const char *listing, const char *mount) {
    size_t limit = SIZE_MAX;
    FILE *file = fopen(listing, "re");
    for (char line[PATH_MAX / 2]; file && fgets(line, sizeof line, file);) {
        line[strcspn(line, "\n")] = '\0';
        const char *group = strchr(line, '/');
        if (group && strncmp(line, "0::", 3) == 0) {
            limit = smaller(limit, limit_along(mount, "", group, "memory.max"));
        } else if (group && strstr(line, ":memory:")) {
            limit = smaller(limit, limit_along(mount, "/memory", group, "memory.limit_in_bytes"));
        }
    }
    if (file) {
        fclose(file);
    }
    return limit;
}

size_t memory_limit(void) {
    static atomic_size_t known;
    if (!known) {
        size_t machine = (size_t)sysconf(_SC_PHYS_PAGES) * (size_t)sysconf(_SC_PAGESIZE);
        known = smaller(machine, cgroup_memory_limit("/proc/self/cgroup", "/sys/fs/cgroup"));
    }
    return known;
}

size_t address_space_limit(void) {
    struct rlimit space = {RLIM_INFINITY, RLIM_INFINITY}, data = space;
    getrlimit(RLIMIT_AS, &space);
    getrlimit(RLIMIT_DATA, &data);
    return smaller(space.rlim_cur, data.rlim_cur);
}

size_t memory_share(size_t wanted, size_t parts) {
    size_t share = smaller(memory_limit(), address_space_limit()) / parts;
    return wanted < share ? wanted : (share / MEGABYTE + 1) * MEGABYTE;
}
