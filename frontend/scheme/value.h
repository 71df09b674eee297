// How Scheme's values are core values.
//
//     an integer      that integer               a pair          a tuple of two
//     ()              the empty tuple            a procedure     a function of the list of its
//     #t, #f, void    the three atoms below                      arguments
//     a string        that string                a promise       a memoized thunk
//     a symbol        any other atom
//
// Tuples of other lengths are not Scheme values. Nor are byte strings: those only hold the
// text that a script is to print.
#pragma once

#include "core/language.h"

#define SCHEME_TRUE "_true"
#define SCHEME_FALSE "_false"
#define SCHEME_VOID "_void"

// The atom of a symbol, which is a valid .lam name. ASCII letters, and digits after the first
// place, stand for themselves; any other byte is `_` and two capital hex digits. So code that
// invents an atom should name it with letters and digits.
const char *scheme_symbol_atom(Arena *arena, const char *symbol);

const char *scheme_string_atom(Arena *arena, const char *string);

// Stands in a string for a byte or an escape that could not be read.
#define SCHEME_NOT_TEXT "\xEF\xBF\xBD"

// An atom as `display` shows it.
const char *scheme_atom_display(Arena *arena, const char *atom);

// An atom as `write` shows it: #t, #f, #<void>, list->tree or |two words|.
const char *scheme_atom_text(Arena *arena, const char *atom);
const char *scheme_symbol_text(Arena *arena, const char *symbol);

// Whether text without bars or spaces is a number to Scheme, of any kind, and so not a symbol.
bool scheme_is_number(const char *text);

// Terms as Scheme text that means the same (frontend/scheme/value.h), both to elam and to other
// Schemes.
//
// A context is a closed lambda whose parameter is the program itself, not a list of arguments. It
// prints on one line as `(lambda (p) …)`, to be called as `(context program)`. Every other lambda
// takes an argument list and every other call passes one, and each tuple has no items or two.
const char *scheme_context_string(Arena *arena, const Term *context);

// A program that was read with ReadOptions.to_print, and perhaps optimized.
const char *scheme_program_string(Arena *arena, Program program);
