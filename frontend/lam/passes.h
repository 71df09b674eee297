// From parsed .lam to a term: names are resolved, types are checked, and sugar is removed.
#pragma once

#include "frontend/lam/reader.h"
#include "frontend/lam/syntax.h"

// Finds what each name refers to, and checks that the term to come is not nested too deeply.
//
// Replaces every SYNTAX_NAME. `outer` is in scope around the program, outermost first. With
// `allow_free`, an unbound name gets a binder of its own.
void resolve_names(Reader *reader, Syntax *program, Binders outer, bool allow_free);

// The type system of Figure 9, with tuples, `if`, `let` and `let rec`.
//
// The type of a resolved program. `reason` is the help for an error that an untyped program would
// not have had: why this one needs a type.
const Type *typecheck(Reader *reader, const Syntax *program, const char *reason);

// That reason, for a program whose first type syntax is there.
const char *typecheck_reason(Reader *reader, Span first_type);

// Expands sugar and erases types.
//
// The syntax must be resolved. The term shares nothing with it but variables, names and integers.
const Term *lower_syntax(Arena *arena, const Syntax *syntax);
