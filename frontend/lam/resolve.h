// Finds what each name refers to, and checks that the term to come is not nested too deeply.
#pragma once

#include "frontend/lam/reader.h"
#include "frontend/lam/syntax.h"

// Replaces every SYNTAX_NAME. With `allow_free`, an unbound name gets a binder that has no span.
void resolve_names(Reader *reader, Syntax *program, bool allow_free);
