// The limits of a run, from the environment.
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "backend/runtime/outcome.h"

// Fills in the zeros from ELAM_STACK, ELAM_HEAP and ELAM_NURSERY, and then from the defaults, or
// prints an error.
bool settings_read(RunLimits *limits, FILE *errors);

// As those variables take it: 4096, 64K, 512M or 2G.
void write_size(FILE *stream, size_t bytes);
