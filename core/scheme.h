// How Scheme's values are core values.
//
//     an integer      that integer               a pair          a tuple of two
//     ()              the empty tuple            a procedure     a function of the list of its
//     #t, #f, void    the three atoms below                      arguments
//     a symbol        any other atom
//
// Thunks and tuples of other lengths are not Scheme values.
#pragma once

#include "core/term.h"

#define SCHEME_TRUE "_true"
#define SCHEME_FALSE "_false"
#define SCHEME_VOID "_void"

// How a result shows a procedure. Lists are written `(1 2)`, `(1 . 2)` and `()`.
#define SCHEME_PROCEDURE_TEXT "#<procedure>"

// The atom of a symbol, which is a valid .lam name. ASCII letters, and digits after the first
// place, stand for themselves; any other byte is `_` and two capital hex digits. So code that
// invents an atom should name it with letters and digits.
const char *scheme_symbol_atom(Arena *arena, const char *symbol);

// An atom as `write` shows it: #t, #f, #<void>, list->tree or |two words|.
const char *scheme_atom_text(Arena *arena, const char *atom);
const char *scheme_symbol_text(Arena *arena, const char *symbol);

// Whether text without bars or spaces is a number to Scheme, of any kind, and so not a symbol.
bool scheme_is_number(const char *text);

// A procedure takes its list apart with variables of this name, which lets scheme_unpack_failure
// say why a TERM_UNPACK went wrong: too few arguments, too many, or a value that is not a pair.
#define SCHEME_ARGUMENTS "arguments"
const char *scheme_unpack_failure(const Term *unpack);

const Term *scheme_pair(Arena *arena, Span span, const Term *first, const Term *rest);
const Term *scheme_list(Arena *arena, Span span, size_t count, const Term *const *items);
