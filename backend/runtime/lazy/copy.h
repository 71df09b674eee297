// The collector's copying, for the values of a lazy program (objects.h).
#pragma once

#include "backend/runtime/machine.h"

// Copies what is reachable in the nursery to `next`, and returns the end of the copies. A pointer
// to an evaluated thunk becomes one to its value.
Word *lazy_copy_young(Machine *machine, const Word *top, Word *next);

// The same for the old space too. It adds the bytes of static data that it looked at to `*traced`.
Word *lazy_copy_all(Machine *machine, const Word *top, Word *next, size_t *traced);
