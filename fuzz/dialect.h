// What fuzzing and reduction need from a source language. Programs are text here, as an outside
// pass sees them.
#pragma once

#include "frontend/read.h"
#include "fuzz/generate/generate.h"
#include "support/diagnostic.h"
#include "support/vector.h"

typedef VECTOR(const char *) Strings;

// A view that must not grow.
Strings strings_part(Strings strings, size_t start, size_t count);

typedef struct {
    const Language *language;
    const char *extension; // with the dot
    bool allows_free;      // its programs may be open

    const char *(*generate)(Arena *arena, Random *random, GenerateOptions options);

    // One program that holds several, so that one call of a pass tests them all. `select` takes
    // one out of the bundle, or out of any program that means the same.
    const char *(*bundle)(Arena *arena, Strings programs);
    const Term *(*select)(Arena *arena, const Term *bundle, size_t index, size_t count);

    // The rest take only programs that read.
    size_t (*size)(Arena *arena, const char *program); // in nodes

    // Simpler programs that differ at one node, counted in preorder, the largest cuts first. Some
    // may not read. No chain of them is endless.
    Strings (*shrink)(Arena *arena, const char *program, size_t position);

    // Names of the constructs in a program, leaves aside, in any order and with repeats.
    Strings (*features)(Arena *arena, const char *program);

    // Optional: a copy with one random change, and with no construct that the program lacks.
    const char *(*vary)(Arena *arena, Random *random, const char *program);
} Dialect;

extern const Dialect dialect_lam, dialect_scheme, dialect_lazy, dialect_blc, dialect_uplc;

const Dialect *dialect_of(const Language *language);

// NULL, with an error unless that is NULL, if the text does not read. A .lam program may be open.
const Term *read_text(Arena *arena, const Language *language, const char *text, Diagnostic *error);

// As .lam in lines, without a final newline.
const char *term_text(Arena *arena, const Term *term);
