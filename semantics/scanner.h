// The tokens of elements, in every model. White space and `#` comments are skipped.
//
// The first error stays, and nothing is accepted after it. So a reader may go on as if all were
// well, provided that its loops end when nothing is accepted.
#pragma once

#include "core/integer.h"
#include "support/source.h"

typedef struct {
    Arena *arena;
    const Source *source;
    Diagnostic *error;
    size_t at, nesting;
    bool failed;
} Scanner;

void scanner_refuse(Scanner *scanner, const char *message);

bool scanner_sees(Scanner *scanner, const char *token);
bool scanner_accept(Scanner *scanner, const char *token);
bool scanner_accept_arrow(Scanner *scanner);
bool scanner_accept_integer(Scanner *scanner, Integer *integer);
const char *scanner_accept_atom(Scanner *scanner); // or NULL

void scanner_expect(Scanner *scanner, const char *token, const char *message);
void scanner_expect_arrow(Scanner *scanner);

// Around each level of recursion.
void scanner_descend(Scanner *scanner);
void scanner_ascend(Scanner *scanner);

// Whether all of the text was read without an error.
bool scanner_finish(Scanner *scanner);
