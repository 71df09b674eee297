// From source text to a core term, in any language. Results live in the arena and point into the
// source. A reader stops at the first error.
#pragma once

#include "core/language.h"
#include "core/term.h"
#include "core/type.h"
#include "support/source.h"

typedef struct {
    Language language;
    bool allow_free;   // an unbound name is a free variable (one Variable a name), not an error
    const char *entry; // Scheme: the definition that the file stands for, or NULL
    bool as_command; // Scheme: the term takes the command line's integers (frontend/scheme/read.h)
} ReadOptions;

typedef struct {
    const Term *term; // with types erased
    const Type *type; // closed; NULL unless this is a System F program
} Program;

bool read_program(Arena *arena, const Source *source, ReadOptions options, Program *program,
                  Diagnostic *error);

// A closed type, or NULL.
const Type *read_type(Arena *arena, const Source *source, Diagnostic *error);

// By the extension. Returns false, and picks .lam, if that is not one of a known language.
bool language_of_path(const char *path, Language *language);
