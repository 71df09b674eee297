#include "backend/runtime/region.h"

#include <sys/mman.h>
#include <unistd.h>

size_t round_to_pages(size_t bytes) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    return (bytes + page - 1) / page * page;
}

Region region_map(size_t bytes) {
    size_t size = round_to_pages(bytes);
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    char *start = mmap(NULL, size, PROT_READ | PROT_WRITE, flags, -1, 0);
    if (start == MAP_FAILED) {
        return (Region){0};
    }
    // Page faults would otherwise take most of the time of a growing heap or stack.
    madvise(start, size, MADV_HUGEPAGE);
    return (Region){start, size};
}

void region_trim(Region *region, size_t bytes) {
    size_t size = round_to_pages(bytes);
    if (size < region->size) {
        munmap(region->start + size, region->size - size);
        region->size = size;
    }
}

void region_unmap(Region *region) {
    region_trim(region, 0);
    region->start = NULL;
}

bool region_would_fit(size_t bytes) {
    Region trial = region_map(bytes);
    bool fits = trial.start;
    region_unmap(&trial);
    return fits;
}
