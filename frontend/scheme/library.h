// The procedures that a program may use without defining them (library.scm). One that is used
// becomes a definition of the program's top level.
#pragma once

#include "frontend/scheme/body.h"

// A name that starts with % is visible only to the library itself.
bool library_has(Lowerer *lowerer, const char *name);
void library_offer(Lowerer *lowerer, Suggestion *suggestion);

const Term *library_value(Lowerer *lowerer, const char *name);
const Term *library_call(Lowerer *lowerer, const char *name, Terms operands);

// The procedure of a definition that those two added.
const Term *library_lower(Lowerer *lowerer, const SchemeDefinition *definition);
