// Words, in any script. Variables and atoms are named by them.
#pragma once

#include <stddef.h>

// The size in bytes of the word at the start of terminated UTF-8 text, or 0: a letter or `_`, then
// letters, digits, `_` and `'`.
size_t word_length(const char *text);
