// The procedures that a program may use without defining them (library.scm). One that is used
// becomes a definition of the program's top level.
#pragma once

#include "frontend/scheme/body/body.h"

// A name that starts with % is visible only to the library itself, and to library_call.
bool library_has(Lowerer *lowerer, const char *name);

// Whether Chez, Guile or a standard has a built-in of this name (reserved.txt).
bool library_reserves(Lowerer *lowerer, const char *name);

// Whether the procedure may call one of its arguments.
bool library_calls_back(Lowerer *lowerer, const char *name);

// Where the program uses the library, or no span.
Span library_site_span(const struct LibrarySite *site);

void library_offer(Lowerer *lowerer, Suggestion *suggestion);

const Term *library_value(Lowerer *lowerer, const char *name);
const Term *library_call(Lowerer *lowerer, const char *name, Terms operands);

// Lowers a definition that library_value or library_call has added.
const Term *library_lower(Lowerer *lowerer, const SchemeDefinition *definition);
