// Elements as text:
//
//     d = 3 | -3 | 'a | () | (d,) | (d, d, …) | {d -> d, …} | thunk{d, …} | wrong
//
// An element of millions of nodes names the parts that it shares: `let $1 = (0, 0) in ($1, $1)`.
#pragma once

#include "core/language.h"
#include "semantics/element.h"
#include "support/source.h"

// On one line, in a form that reads back.
void element_print(Text *text, const Element *element);
const char *element_string(Arena *arena, const Element *element);

// As a program's result: a table is <fun> and a thunk is <thunk>, or as the language words them.
void element_print_result(Text *text, const Element *element, const Language *language);

// The whole source as one element, or NULL.
const Element *element_read(Arena *arena, const Source *source, Diagnostic *error);
