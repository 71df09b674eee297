// What the REPL does with one whole input: evaluate it, define it, or obey a `:command`.
#pragma once

#include <signal.h>

#include "cli/usage/command.h"
#include "frontend/definitions.h"
#include "support/map.h"
#include "validate/validate.h"

typedef struct {
    const Invocation *invocation; // its arena holds the definitions
    const Language *language;
    const struct ReplSession *session;
    Definitions *definitions; // in .lam
    VECTOR(Phrase) phrases;   // the definitions in any other language
    Map names;                // that have been defined
    ValidateOptions comparing;
    volatile sig_atomic_t *interrupt;
    bool finished;
} Repl;

Repl repl_new(const Invocation *invocation, const Language *language);

// These print their results and errors.
void repl_act(Repl *repl, const char *input);
bool repl_load(Repl *repl, const char *path);

bool repl_is_command(const char *input);

// The phrase with which an input ends: all of it, or a command's last operand. NULL for a command
// that takes none.
const char *repl_last_phrase(const Repl *repl, const char *input);

// By syntax alone.
PhraseKind repl_phrase_kind(const Repl *repl, Arena *arena, const char *text);

// What the REPL has read, as a program's text. NULL if that is too large.
const Source *repl_source(Arena *arena, const char *text, Diagnostic *error);
