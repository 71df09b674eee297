// Pure lazy λ programs, as text and as Binary Lambda Calculus.
//
//     text ─ text.c ───┐
//                      ├─▶ nodes ─ lower.c ─▶ term ─ print.c ─▶ text
//     bits ─ binary.c ─┘
//
// Nodes use de Bruijn indices and are hash-consed, so a generated program that repeats itself costs
// memory only for its distinct subterms.
#pragma once

#include "core/language.h"
#include "frontend/lam/reader.h"
#include "support/map.h"

typedef enum {
    LAZY_BOUND,
    LAZY_FREE,
    LAZY_LAMBDA,
    LAZY_APPLY,
    LAZY_LET,    // the variable is in scope in both children, but only the body reads it
    LAZY_LETREC, // the value reads it too
} LazyKind;

typedef struct LazyNode LazyNode;

struct LazyNode {
    LazyKind kind;
    uint32_t index;       // LAZY_BOUND: 0 is the nearest binder
    LazyNode *left;       // a lambda's body, a call's function, a definition's value
    LazyNode *right;      // a call's argument, a definition's body
    const char *name;     // of a binder
    Span span;            // of the first occurrence
    uint32_t reach;       // how many enclosing binders it needs; 0 if it is closed
    uint32_t size;        // in nodes, with equal ones counted each time
    const Variable *free; // LAZY_FREE
};

typedef struct {
    Reader *reader;
    Map nodes;
    size_t count; // with equal ones counted each time
} LazyBuilder;

// A node with these fields, and with its reach and size.
LazyNode *lazy_node(LazyBuilder *builder, LazyNode fields);

LazyNode *lazy_parse_text(LazyBuilder *builder, const Source *source, bool allow_free);

// Sets the default mode of `io`, and the input that follows the term.
LazyNode *lazy_parse_binary(LazyBuilder *builder, const Source *source, Io *io);

const Term *lazy_lower(LazyBuilder *builder, LazyNode *root);
