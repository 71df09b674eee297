// Questions about binding. Each takes time linear in the term's size.
#pragma once

#include "core/term.h"

// In the order of their first occurrences.
Variables term_free_variables(Arena *arena, const Term *term);

// A copy in which each binder is a new Variable of the same name.
const Term *term_rename(Arena *arena, const Term *term);

// Equality up to the names of bound variables, spans and messages. Free variables match by name.
bool term_equal(const Term *a, const Term *b);
