// What the REPL needs to know of an input, in a language whose definitions it keeps as text.
#pragma once

#include "support/diagnostic.h"
#include "support/vector.h"

// `before`, the span's text and `after` make an expression, or else a definition that can be put in
// front of a program.
typedef struct {
    Span span;
    const char *before, *after;
    const char *defines; // its name, which may be ""; NULL if it is an expression
} Phrase;

typedef struct {
    VECTOR(Phrase) list;
    Diagnostic error;   // without a message if there is none
    bool is_unfinished; // more text could mend the error
} Phrases;
