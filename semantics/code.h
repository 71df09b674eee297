// A term with its variables resolved, as the interpreter and the membership search run it.
//
// A variable's level is the number of bindings around its binder. A whole `let rec` group has one
// level, so that no value needs to refer to itself.
#pragma once

#include "core/term.h"

#define LEVEL_FREE UINT32_MAX

// Listing every closure's free variables could take quadratic time. One that has more than this
// many keeps its whole environment.
enum { CAPTURES_MAX = 24 };

typedef struct Code Code;

struct Code {
    const Term *term;
    uint32_t level;    // of a variable, or of the first variable that this term binds
    uint32_t operands; // operand_count of the term
    bool captures_all;
    bool ignores_parameter; // lambda
    uint8_t capture_count;
    uint32_t thunks; // `let rec`: its recursive thunks (core/term.h); one of those: which, from 1
    union {
        const uint32_t *captures;      // lambda, `delay`, `let rec`: ascending levels
        const Code *const *definition; // variable: its lambda if `let rec` binds it, or NULL
    };
    const Code *children[]; // as term_child numbers them
};

const Code *code_resolve(Arena *arena, const Term *term);

// How many of a term's first children are evaluated, left to right, before the term itself acts.
size_t operand_count(const Term *term);
