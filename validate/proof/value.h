// Symbolic values. They are interned, so two with the same address are the same value, whichever
// program made them.
#pragma once

#include "validate/domain.h"
#include "validate/solver/polynomial.h"

typedef struct Code Code;
typedef struct Value Value;

typedef enum { VALUE_INTEGER, VALUE_ATOM, VALUE_TUPLE, VALUE_CLOSURE, VALUE_UNKNOWN } ValueKind;

struct Value {
    ValueKind kind;
    bool ground;    // holds no unknown
    bool undefined; // holds code with a TERM_UNDEFINED, so it may not even equal itself
    uint32_t size;  // nodes, with shared ones counted each time; stops at UINT32_MAX
    size_t count;   // a closure's items are the values that it captured, as one tuple
    const Value *const *items;
    union {
        const Polynomial *number; // VALUE_INTEGER, and VALUE_ATOM: each atom has a number
        const Code *code;         // VALUE_CLOSURE
        struct {
            size_t id;
            const Domain *domain;
        }; // VALUE_UNKNOWN
    };
};

typedef struct {
    Arena *arena;
    Algebra algebra; // its `work` counts all the steps of a proof
    Map numbers[2], tuples, closures, holes, atoms;
    size_t unknowns;

    uint64_t step_limit, next_poll, failed_queries;
    const char *solver_trouble;      // the first
    bool (*should_stop)(void *data); // may be NULL
    void *data;
    bool stopped; // by that, or by the limit on memory
} Values;

void values_spend(Values *values, uint64_t steps);
bool values_exhausted(Values *values);

const Value *value_number(Values *values, ValueKind kind, const Polynomial *number);
const Value *value_atom(Values *values, const char *name);
const Value *value_tuple(Values *values, size_t count, const Value *const *items);
const Value *value_pair(Values *values, const Value *first, const Value *second);
const Value *value_unit(Values *values);
const Value *value_closure(Values *values, const Code *code, const Value *captured);

// A tuple or closure like `model`, with other items.
const Value *value_rebuild(Values *values, const Value *model, const Value *const *items);

// Whether two values are tuples of one length, or closures of one code.
bool value_same_constructor(const Value *a, const Value *b);

// An unknown that differs from all others.
const Value *value_fresh(Values *values, const Domain *domain);

// The unknowns of patterns, which are numbered so that equal patterns have one address. One with no
// domain is only for value_as_number.
const Value *value_hole(Values *values, size_t index, const Domain *domain);

// What an unknown is if it is an integer, or if it is an atom.
const Value *value_as_number(Values *values, const Value *unknown, ValueKind kind);

// A call is the pair of a function and its argument, or of a thunk and (). This gives the code that
// it runs, or NULL if the function is an unknown.
const Code *call_code(const Value *call);

// Whether two calls run one code, or call one unknown.
bool calls_same_function(const Value *a, const Value *b);
