// The type system of Figure 9, with tuples, `if`, `let` and `let rec`.
#pragma once

#include "frontend/lam/reader.h"
#include "frontend/lam/syntax.h"

// The type of a resolved program. `first_type` is the syntax that makes it a typed one.
const Type *typecheck(Reader *reader, const Syntax *program, Span first_type);
