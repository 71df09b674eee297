// Puts a term's operations in order, and names each result.
//
// Directly nested lambdas become one function of several parameters. A call that gives a known
// function all its arguments names the function's closure as its code, and functions still mention
// the variables of those around them: closures.h settles both.
#pragma once

#include "backend/lower/ir.h"

void translate_term(Unit *unit, const Term *term);
