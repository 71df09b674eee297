// A run assumes things of its input one at a time, and they may not fit together. That does no harm
// until it finds a difference, so it is only then that they are checked.
#pragma once

#include "validate/search/run.h"

// Drops the run if no input is like the one that it assumed. Otherwise it may look further into the
// input, so that one can be described.
void reconcile(Run *run);
