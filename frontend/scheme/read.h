// Reads the pure subset of Scheme, and lowers it to a closed term (frontend/scheme/value.h).
#pragma once

#include "frontend/read.h"

// As Language.read.
//
// With `options.as_command` the term is a procedure, to be called once with the list of the command
// line's integers even if that is empty. Without integers it gives the program's value, except that
// an entry which is defined to accept no arguments is called.
bool scheme_read(Arena *arena, const Source *source, ReadOptions options, Program *program,
                 Diagnostic *error);

// Moves the names of the subset's own syntax and procedures to the front, and returns their count.
size_t scheme_keep_builtins(Arena *arena, const char **names, size_t count);
