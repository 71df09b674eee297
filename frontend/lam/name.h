// What .lam accepts as the name of a variable. The reader and the printer both ask here.
#pragma once

#include <stdbool.h>

#include "core/term.h"
#include "support/word.h"

bool name_is_reserved(const char *word);   // by the table in lexer.c
bool name_is_predefined(const char *word); // true, false, not, fst, snd (resolve.c)

// A word that can be bound and read: neither reserved nor `_`.
bool name_is_valid(const char *name);

// Chooses the names under which a term is printed.
//
// A copy that shares no node, and in which names alone say what each occurrence refers to. A name
// changes only if it is not valid or would capture. `_` stays on a binder that is never read.
const Term *term_name_variables(Arena *arena, const Term *term);

// How often a variable of such a copy occurs.
size_t named_variable_uses(const Variable *variable);
