// Chooses the names under which a term is printed.
#pragma once

#include "core/term.h"

// A copy that shares no node, and in which names alone say what each occurrence refers to. A name
// changes only if it is not valid or would capture. `_` stays on a binder that is never read.
const Term *term_name_variables(Arena *arena, const Term *term);

// How often a variable of such a copy occurs.
size_t named_variable_uses(const Variable *variable);
