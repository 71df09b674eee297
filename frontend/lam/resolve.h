// Finds what each name refers to, and checks that the term to come is not nested too deeply.
#pragma once

#include "frontend/lam/reader.h"
#include "frontend/lam/syntax.h"

// Replaces every SYNTAX_NAME. `outer` is in scope around the program, outermost first. With
// `allow_free`, an unbound name gets a binder of its own.
void resolve_names(Reader *reader, Syntax *program, Binders outer, bool allow_free);
