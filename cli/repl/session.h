// The part of the REPL that depends on the language.
//
//     lam.c      keeps .lam definitions as terms
//     pasted.c   keeps those of any other language as text, and pastes them before each expression
#pragma once

#include "cli/repl/actions.h"
#include "semantics/eval.h"

enum { REPL_SHOWN_BYTES = 400 };

// Where each phrase went in the programs that one input has made.
typedef VECTOR(struct PastedPhrase) PastedPrograms;

// One input. Its arena ends with it.
typedef struct {
    Repl *repl;
    Arena *arena;
    const char *text; // without the command
    PastedPrograms *programs;
} Request;

// Each but the first prints its results and errors.
typedef struct ReplSession {
    PhraseKind (*classify)(const Repl *repl, Arena *arena, const Source *source);
    bool (*read)(const Request *request, const char *text, ExpressionOptions options,
                 Program *program);
    void (*enter)(const Request *request); // an expression or a definition
    bool (*load)(Repl *repl, const char *path);
} ReplSession;

extern const ReplSession LAM_SESSION, PASTED_SESSION;

// The place in the user's own text, for a span that may be in a pasted program.
Span pasted_origin(const Request *request, Span span);

EvalOptions repl_eval_options(const Repl *repl);

// Whether the run gave a value. If not, this says why.
bool repl_reports_value(const Evaluation *result);

// Records a definition, and adds its name to a list for repl_print_defined.
void repl_note_name(Repl *repl, Text *names, const char *name);
void repl_print_defined(Arena *arena, const Text *names);
