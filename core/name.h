// What .lam accepts as the name of a variable or an atom. The reader and the printer both ask here.
#pragma once

#include <stdbool.h>
#include <stddef.h>

// The size in bytes of the word at the start of terminated UTF-8 text, or 0: a letter or `_`, then
// letters, digits, `_` and `'`. An atom's name is any word.
size_t name_length(const char *text);

bool name_is_reserved(const char *word);
bool name_is_predefined(const char *word); // true, false, not, fst, snd

// A word that can be bound and read: neither reserved nor `_`.
bool name_is_valid(const char *name);
