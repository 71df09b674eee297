// Takes the interpreter's values out of a heap that is about to be freed. Both functions overwrite
// the originals, keep sharing, and use no stack.
#pragma once

#include "semantics/element.h"
#include "semantics/value.h"

// Copies all that the roots reach, and updates the roots.
void collect_values(Arena *destination, const Value **const *roots, size_t count);

// What can be seen of a value: a function becomes {}, and a thunk becomes thunk{}.
const Element *collect_result(Arena *destination, const Value *value);
