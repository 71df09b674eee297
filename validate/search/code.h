// Terms prepared for running: variables are places in an environment, and constants are values.
#pragma once

#include "core/map.h"
#include "core/vector.h"
#include "validate/search/value.h"

typedef struct Match Match;

struct Code {
    TermKind kind;
    uint32_t height;  // of a variable's binder; for any other form, of its environment
    uint32_t outline; // a hash that ignores which variables occur
    const Term *term;
    Code **parts; // as in term_child
    union {
        Value *constant; // an integer, an atom, or the atom after `is`
        Match *matches;  // a lambda or `delay`: what code_match has found
    };
};

typedef VECTOR(Integer) Integers;

// Start one as `Compiler compiler = {.arena = arena}`.
typedef struct {
    Arena *arena;
    Map heights, atoms;
    Integers literals; // every integer that was met, with repeats
} Compiler;

// The term must be closed.
Code *code_compile(Compiler *compiler, const Term *term);

typedef struct {
    uint32_t heights[2];
} Capture;

// Two lambdas, or two delays, are alike if they differ only in their free variables. Their closures
// are then the same if these captures are.
struct Match {
    const Code *other;
    bool alike;
    VECTOR(Capture) captures;
    Match *next;
};

// Remembers its answers, and adds the nodes that it visits to `work`.
const Match *code_match(Arena *arena, Code *code, const Code *other, uint64_t *work);
