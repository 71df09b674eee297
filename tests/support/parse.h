// Programs, types and elements from strings. An error fails the test, and is printed.
#pragma once

#include "frontend/read.h"
#include "semantics/element_text.h"
#include "support/vector.h"

// .lam text, in which free variables are allowed.
const Term *parse(Arena *arena, const char *text);

Program parse_program(Arena *arena, const char *text, ReadOptions options);
const Type *parse_type(Arena *arena, const char *text);
const Element *parse_element(Arena *arena, const char *text);

typedef VECTOR(const char *) FoundFiles;

// The pattern starts at the repository's root, and may have braces. No match fails the test.
FoundFiles find_files(Arena *arena, const char *pattern);

// A closed program in the language of its extension. A relative path starts at the repository's
// root.
Program parse_file(Arena *arena, const char *path);

// The error in a program. It fails the test if there is none.
Diagnostic parse_error(Arena *arena, const char *text, ReadOptions options);

// Under the name "test".
const Source *test_source(Arena *arena, const char *text);

typedef struct {
    const char *text;
    const char *place; // "LINE:COLUMN"
    const char *words; // a part of the message or its help
} Refusal;

void assert_all_refused(Arena *arena, const Language *language, const Refusal *cases, size_t count);

// The text `start open… middle close… end`.
typedef struct {
    const char *start, *open, *middle, *close, *end;
} NestedText;

const char *nested(Arena *arena, NestedText nest, size_t depth);

// A value as a command prints it.
const char *result_string(Arena *arena, const Element *value, const Language *language);
