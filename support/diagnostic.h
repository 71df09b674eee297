// Messages about a place in a program.
#pragma once

#include <stdbool.h>

#include "support/span.h"
#include "support/text.h"

typedef enum { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE } Severity;

typedef struct {
    Span span;           // without a source, the message itself names the file
    const char *message; // one line, without a full stop
    const char *help;    // further lines, or NULL
    Severity severity;
} Diagnostic;

// Ends in a newline. Without a source it prints only "error: message" and the help.
//
//     fact.lam:2:9: error: 'fcat' is not defined
//         let x = fcat 3 in
//                 ^~~~
//     help: did you mean 'fact'?
void diagnostic_print(Text *text, const Diagnostic *diagnostic, bool colour);

// The parts of that: "fact.lam:2:9", and the two lines that show the place. The span must have a
// source.
void span_print_location(Text *text, Span span);
void span_print_excerpt(Text *text, Span span, bool colour);

// A copy of UTF-8 text for use in a message. If it is longer than `limit` bytes, it ends in "...".
const char *diagnostic_shorten(Arena *arena, const char *bytes, size_t length, size_t limit);
