// How each variable of a term is used. Every binder in the term must be distinct.
#pragma once

#include "core/map.h"
#include "core/term.h"

// No call is specialized on more arguments than this.
enum { MOST_ARGUMENTS = 32 };

typedef struct {
    bool is_bound;
    size_t height; // the variables in scope outside it
    size_t uses;
    bool is_captured; // some use is under a further lambda or `delay`
    bool is_consumed; // some use calls, forces or unpacks it

    // Uses that unpack it, or go wrong unless it has some shape.
    size_t inspections;
    size_t unpacks;
    const Term *unpack; // the last of them

    // If it is bound to a lambda.
    const Term *lambda;
    size_t arity;
    size_t recursive_uses; // in that lambda

    // If it is a parameter.
    bool varies;           // its function calls itself with something else here
    size_t new_tuples;     // calls of its function by itself that pass a new tuple here
    bool returns_function; // on some path, after the last of the directly nested lambdas
    size_t weight;         // the lambda's nodes, without those of lambdas inside

    // For the analysis itself.
    size_t nesting;
    bool is_open;
} Usage;

typedef struct {
    Map variables;
} Usages;

Usages usage_analyze(Arena *arena, const Term *term);
const Usage *usage_of(const Usages *usages, const Variable *variable);

// Whether it is `wrong`, or has no meaning.
bool term_stops(const Term *term);
