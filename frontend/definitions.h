// Reads .lam a phrase at a time, with definitions that persist. A phrase is an expression, or a
// definition: a `let` that stops before its `in`.
//
// A phrase means the program that it makes with the definitions that it uses. So it is
// type-checked if it, or one of those, holds type syntax.
#pragma once

#include "frontend/read.h"

typedef enum {
    PHRASE_EMPTY,      // blanks and comments
    PHRASE_UNFINISHED, // more text could make it whole
    PHRASE_MALFORMED,
    PHRASE_DEFINITION,
    PHRASE_EXPRESSION,
} PhraseKind;

// By syntax alone.
PhraseKind phrase_kind(const Source *source);

typedef struct Definitions Definitions;

// The arena must outlive them, and so must the sources and arenas of the phrases that are added.
Definitions *definitions_new(Arena *arena);

// An expression, inside the definitions that it uses.
typedef struct {
    bool allow_free;
    bool to_print;     // as in ReadOptions
    bool require_type; // check it even if it has no type syntax
} ExpressionOptions;

bool definitions_read_expression(Arena *arena, const Definitions *definitions, const Source *source,
                                 ExpressionOptions options, Program *program, Diagnostic *error);

// A definition that has been read and not yet added.
typedef struct {
    Variables names;
    Program values; // closed: the tuple of the names' values
    const struct Pending *pending;
} Definition;

// A source that is an expression defines its outer `let`s, and the rest of it as `main`.
bool definitions_read(Arena *arena, const Definitions *definitions, const Source *source,
                      Definition *definition, Diagnostic *error);

// `known` may be NULL. For each name it has a closed term to use instead of computing the value
// again, or NULL.
void definitions_add(Definitions *definitions, const Definition *definition,
                     const Term *const *known);
