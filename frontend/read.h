// The source languages, and the way from text in any of them to a core term.
//
// Each folder here defines a Language (core/language.h). Its reader checks a source and lowers it
// to the core, keeping the span of each form for errors. The Language also says which inputs
// programs are compared on, and how to print values and contexts. Nothing outside the folder knows
// more of the language than that.
#pragma once

#include "core/language.h"

extern const Language LANGUAGE_LAM, LANGUAGE_SCHEME, LANGUAGE_LAZY, LANGUAGE_BLC, LANGUAGE_UPLC;

// NULL past the last.
const Language *language_at(size_t index);

// By the extension, or NULL if that is not one of a known language.
const Language *language_of_path(const char *path);

// The language in which two programs are compared. A .lam program can be given any value, so a
// mixed pair is compared on all, unless both are lazy.
const Language *language_in_common(const Language *left, const Language *right);

// As Language.read. Options without a language mean .lam.
bool read_program(Arena *arena, const Source *source, ReadOptions options, Program *program,
                  Diagnostic *error);

// The content of a binary file: the bits, then the input that the program carries. They are packed
// if the path, which may be NULL, ends in .blc8.
void lazy_write_binary(Text *text, const char *bits, Io io, const char *path);

// NULL if a core term is lazy code, such as `elam opt` prints for a lazy program. Otherwise, the
// first part of it that is not.
const Term *lazy_first_offender(const Term *term);

// A closed type, or NULL.
const Type *read_type(Arena *arena, const Source *source, Diagnostic *error);

// The same from a string. `name` stands for the text in the error.
const Type *read_type_text(Arena *arena, const char *name, const char *text, Diagnostic *error);

// The type at which two programs are compared: NULL unless both are typed. It fails if their types
// differ.
bool programs_common_type(Arena *arena, Program left, Program right, const Type **type,
                          Diagnostic *error);
