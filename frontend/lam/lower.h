// Expands sugar and erases types.
#pragma once

#include "frontend/lam/syntax.h"

// The syntax must be resolved. The term shares nothing with it but variables, names and integers.
const Term *lower_syntax(Arena *arena, const Syntax *syntax);
