// The type system of Figure 9, with tuples, `if`, `let` and `let rec`.
#pragma once

#include "frontend/lam/reader.h"
#include "frontend/lam/syntax.h"

// The type of a resolved program. `reason` is the help for an error that an untyped program would
// not have had: why this one needs a type.
const Type *typecheck(Reader *reader, const Syntax *program, const char *reason);

// That reason, for a program whose first type syntax is there.
const char *typecheck_reason(Reader *reader, Span first_type);
