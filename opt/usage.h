// Occurrence analysis: how each variable of a term is used. Every binder must be distinct.
#pragma once

#include "core/term.h"
#include "support/map.h"

// No call is specialized on more arguments than this.
enum { MOST_ARGUMENTS = 32 };

typedef struct {
    size_t level;   // de Bruijn level: the variables in scope outside it
    size_t nesting; // the lambdas and `delay`s around it, but not the `delay!`s
    size_t uses;
    bool is_bound;
    bool is_captured; // some use is under a further one of those, and so may run often
    bool is_consumed; // some use calls, forces or unpacks it
    bool is_open;     // the analysis is inside its own lambda

    // If it is a parameter.
    bool varies;           // its function calls itself with something else here
    bool returns_function; // on some path, after the last of the directly nested lambdas
    size_t new_tuples;     // calls of its function by itself that pass a new tuple here
    size_t own_size;       // the lambda's nodes, without those of lambdas and `delay!`s inside
    size_t self_calls;     // occurrences of `force x x`

    // Uses that unpack it, or go wrong unless it has some shape.
    size_t inspections;
    size_t unpacks;
    const Term *unpack; // the last of them

    // If it is bound to a lambda.
    const Term *lambda;
    size_t arity;
    size_t recursive_uses; // in that lambda
} Usage;

typedef struct {
    Map variables;
} Usages;

Usages usage_analyze(Arena *arena, const Term *term);
const Usage *usage_of(const Usages *usages, const Variable *variable);

// Whether a member of a `let rec` is `\_. delay! e` (core/term.h).
bool usage_is_recursive_thunk(const Usages *usages, const Term *lambda);

// Whether it is `force x x`, as in a lazy fixed-point combinator.
bool term_is_self_call(const Term *term);

// Whether it is `wrong`, or has no meaning.
bool term_stops(const Term *term);
