// Shows what a comparison found in the terms of scripts.
#pragma once

#include "core/term.h"
#include "semantics/element.h"

// These are the fields of core/language.h. A context that looks inside a value is printed as .lam.
const char *uplc_context_text(Arena *arena, const Term *context);
const char *const *uplc_context_arguments(Arena *arena, const Term *context);
void uplc_print_value(Text *text, const Element *value);
