// Terms prepared for running: variables are places in an environment, and constants are values.
#pragma once

#include "support/map.h"
#include "support/vector.h"
#include "validate/search/value.h"

typedef struct Match Match;

struct SearchCode {
    TermKind kind;
    uint32_t height;  // of a variable's binder; for any other form, of its environment
    uint32_t outline; // a hash that ignores which variables occur
    const Term *term;
    SearchCode **parts; // as in term_child
    union {
        SearchValue *constant; // an integer, an atom, or the atom after `is`
        Match *matches;        // a lambda or `delay`: what code_match has found
    };
};

typedef VECTOR(Integer) IntegerSet;

// Start one as `Compiler compiler = {.arena = arena}`.
typedef struct {
    Arena *arena;
    Map heights, atoms;
    IntegerSet literals; // every integer that was met, with repeats
} Compiler;

// The term must be closed.
SearchCode *code_compile(Compiler *compiler, const Term *term);

typedef struct {
    uint32_t heights[2];
} Capture;

// Two lambdas, or two delays, are alike if they differ only in their free variables. Their closures
// are then the same if these captures are.
struct Match {
    const SearchCode *other;
    bool alike;
    VECTOR(Capture) captures;
    Match *next;
};

// Remembers its answers, and adds the nodes that it visits to `work`.
const Match *code_match(Arena *arena, SearchCode *code, const SearchCode *other, uint64_t *work);

// The one value of that name. A witness may keep the name, so it must outlive the search.
SearchValue *code_atom(Compiler *compiler, const char *name);
