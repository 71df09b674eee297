// Programs and types from strings. An error fails the test, and is printed.
#pragma once

#include "frontend/read.h"

// .lam text, in which free variables are allowed.
const Term *parse(Arena *arena, const char *text);

Program parse_program(Arena *arena, const char *text, ReadOptions options);
const Type *parse_type(Arena *arena, const char *text);

// A closed program in the language of its extension. A relative path starts at the repository's
// root.
Program parse_file(Arena *arena, const char *path);

// The error in a program. It fails the test if there is none.
Diagnostic parse_error(Arena *arena, const char *text, ReadOptions options);

// Under the name "test".
const Source *test_source(Arena *arena, const char *text);

typedef struct {
    const char *text;  // a .lam program
    const char *place; // "LINE:COLUMN"
    const char *words; // a part of the message or its help
} Refusal;

void assert_all_refused(Arena *arena, const Refusal *cases, size_t count);
