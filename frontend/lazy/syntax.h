// Pure lazy λ programs, as text and as Binary Lambda Calculus.
//
//     text ─ text.c ───┐          ─ lower.c ─▶
//                      ├─▶ nodes                term
//     bits ─ binary.c ─┘     │    ◀─ raise.c ─
//                            └─ print.c ─▶ text or bits
//
// Nodes use de Bruijn indices and are hash-consed, so a generated program that repeats itself costs
// memory only for its distinct subterms. check.c tells whether any other term has the shape that
// lower.c gives.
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
    Arena *arena;
    Map nodes;
    size_t count; // with equal ones counted each time
} LazyBuilder;

// A node with these fields, and with its reach and size.
LazyNode *lazy_node(LazyBuilder *builder, LazyNode fields);

// The same without a span.
LazyNode *lazy_bound(LazyBuilder *builder, size_t index);
LazyNode *lazy_lambda(LazyBuilder *builder, const char *name, LazyNode *body);
LazyNode *lazy_apply(LazyBuilder *builder, LazyNode *function, LazyNode *argument);

// Whether the node reads the variable of that index.
bool lazy_reads(const LazyNode *node, size_t index);

LazyNode *lazy_parse_text(Reader *reader, LazyBuilder *builder, const Source *source,
                          bool allow_free);

// As Language.split. A file defines its outer `let`s, and the rest of it as `main`.
Phrases lazy_split(Arena *arena, const Source *source, bool is_file);

// Sets the default mode of `io`, and the input that follows the term.
LazyNode *lazy_parse_binary(Reader *reader, LazyBuilder *builder, const Source *source, Io *io);

// In either language. NULL if it does not read.
LazyNode *lazy_read_nodes(LazyBuilder *builder, const Source *source, ReadOptions options);

const Term *lazy_lower(Reader *reader, LazyNode *root);

// The term must come from lazy_lower, directly or through the optimizer.
LazyNode *lazy_raise(LazyBuilder *builder, const Term *term);

// Neither ends in a newline. A binder keeps its name unless that would capture a variable. Bits
// cannot name a free variable, so that gives NULL.
const char *lazy_text(Arena *arena, const LazyNode *root);
const char *lazy_bits(Arena *arena, const LazyNode *root);
