// What a source language supplies. Each has a folder under frontend/, and is listed in
// frontend/read.c. Past its reader, a language decides only how things are printed and which inputs
// a comparison admits.
#pragma once

#include "core/io.h"
#include "core/phrase.h"
#include "core/term.h"
#include "core/type.h"
#include "support/source.h"

typedef struct Language Language;
struct Element;

typedef struct {
    const Language *language;
    bool allow_free;     // an unbound name is a free variable (one Variable a name), not an error
    const char *entry;   // the definition that the file stands for, or NULL
    bool as_command;     // the term is to be applied to the command line's integers
    bool will_link;      // program_link is used before it runs
    bool to_print;       // it is to be printed as a program. If not, nor run, it is for a verdict.
    const char *path;    // beside which to find the files that it names, if not the source's own
    const char *variant; // of the language, for a file that names none; or NULL
} ReadOptions;

typedef struct {
    const Term *term;    // with types erased
    const Type *type;    // closed; NULL unless this is a System F program
    Io io;               // the language's default, and any input that the file holds
    const Source *text;  // what its spans point into and a pass is given, if not the file's text
    const char *variant; // of the language, if it is known

    // A `let` that binds a free variable of the term to a use of primitive_on_trees, or NULL. To
    // the optimizer and the validator, that is any function.
    const Term *link;
} Program;

// The term, which is the program's own or made from it, inside the program's `link`.
const Term *program_link(Arena *arena, const Program *program, const Term *term);

// How results and errors show values.
typedef struct {
    const char *(*atom_text)(Arena *arena, const char *atom);
    const char *atom_noun;     // goes before that in an error: "the atom "
    const char *function_text; // "<fun>"
    const char *function_noun; // "a function"
    const char *thunk_text;    // "<thunk>"
    const char *thunk_noun;    // "a thunk"
    bool writes_lists;         // pairs print as (1 2 . 3), not as (1, (2, 3))
    const char *(*need)(Arena *arena, const Primitive *row); // as primitive_need

    // For a language whose values are encoded in tuples. Otherwise NULL.
    const char *tuple_noun;
    void (*print_value)(Text *text, const struct Element *value);
} Wording;

struct Language {
    const char *name;              // for --lang
    const char *const *extensions; // with their dots, and then NULL

    // The result lives in the arena and points into the source. It stops at the first error.
    bool (*read)(Arena *arena, const Source *source, ReadOptions options, Program *program,
                 Diagnostic *error);

    // For the REPL. Of a file it gives only definitions. NULL if the language has none, and for
    // .lam (frontend/definitions.h).
    Phrases (*split)(Arena *arena, const Source *source, bool is_file);

    // On one line. A context is a closed lambda whose parameter is the program.
    const char *(*print_context)(Arena *arena, const Term *context);

    // One that was read with `to_print`, and perhaps optimized. The function may be NULL, and gives
    // NULL if the language cannot name the program's free variables.
    const char *(*print_program)(Arena *arena, Program program);

    // What a context applies the program to, encoded for other tools, and then NULL. Gives NULL for
    // a context that does more. The function may be NULL.
    const char *const *(*context_arguments)(Arena *arena, const Term *context);

    // Advice on a common slip, for an operation that was written there and went wrong. The function
    // and its result may be NULL.
    const char *(*advise)(Span place);

    const struct Domain *inputs; // what a comparison admits (semantics/domain.h)
    bool passes_lists;           // a function takes the list of all its arguments; else one of them
    bool is_validator; // a program gets all its arguments at once, and accepts them by returning
    bool is_lazy;      // it has only functions, whose arguments are thunks
    const Wording *wording;

    // For a language that lacks some of the core's values. Otherwise NULL. The domains are those of
    // the types `any` and `data`. They may be too wide, so a witness must also pass the test.
    const struct Domain *values, *data;
    bool (*admits)(const struct Element *witness);
};

// The core's own: 'a, <fun> and (1, 2). It is also that of the language NULL.
extern const Wording CORE_WORDING;
const Wording *language_wording(const Language *language);

const char *language_advice(const Language *language, Span place);

// Calls and functions with any number of arguments, as the language passes them.
const Term *language_call(Arena *arena, const Language *language, const Term *function,
                          size_t count, const Term *const *arguments);
const Term *language_function(Arena *arena, const Language *language, Variables parameters,
                              const Term *body);

// For languages that pass lists. A list is () or a pair of an item and a list.
const Term *term_pair(Arena *arena, Span span, const Term *first, const Term *rest);
const Term *term_list(Arena *arena, Span span, size_t count, const Term *const *items);

// A function of a list. It binds `rest` to the items after `required`, or if that is NULL, goes
// wrong on any. An error in their number starts with `takes` (core/miscount.h), which may be NULL.
const Term *term_list_function(Arena *arena, Span span, const char *takes, Variables required,
                               const Variable *rest, const Term *body);
