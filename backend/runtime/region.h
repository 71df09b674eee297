// Memory straight from the system. It is zeroed, and only touched pages cost anything.
#pragma once

#include "backend/runtime/machine.h"

// The size is rounded up to whole pages. An empty region means that there is no room.
Region region_map(size_t bytes);
void region_unmap(Region *region);
bool region_would_fit(size_t bytes);

// Gives back what lies beyond the first `bytes`.
void region_trim(Region *region, size_t bytes);

size_t round_to_pages(size_t bytes);
