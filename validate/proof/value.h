// Symbolic values. They are interned, so two with the same address are the same value, whichever
// program made them.
#pragma once

#include "semantics/domain.h"
#include "validate/machine/bytecode.h"
#include "validate/solver/polynomial.h"

typedef struct Symbolic Symbolic;

typedef enum { VALUE_INTEGER, VALUE_ATOM, VALUE_TUPLE, VALUE_CLOSURE, VALUE_UNKNOWN } SymbolicKind;

struct Symbolic {
    SymbolicKind kind;
    bool ground;    // holds no unknown
    bool undefined; // holds code with a TERM_UNDEFINED, so it may not even equal itself
    uint32_t size;  // nodes, with shared ones counted each time; stops at UINT32_MAX
    size_t count;   // a closure's items are the values that it captured, as one tuple
    const Symbolic *const *items;
    union {
        const Polynomial *number; // VALUE_INTEGER, and VALUE_ATOM: each atom has a number
        const Bytecode *code;     // VALUE_CLOSURE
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
    Map atom_names; // from an atom to its name
    size_t unknowns;
    bool met_bitwise, uses_bitwise_laws;

    uint64_t step_limit, next_poll, failed_queries;
    const char *solver_trouble;      // the first
    bool (*should_stop)(void *data); // may be NULL
    void *data;
    bool stopped; // by that, or by the limit on memory
} SymbolicStore;

void values_spend(SymbolicStore *values, uint64_t steps);
bool values_exhausted(SymbolicStore *values);

// Lowers the limit to a share of the steps that are left. Returns the old one, to be put back.
uint64_t values_limit_share(SymbolicStore *values, unsigned percent);

const Symbolic *value_number(SymbolicStore *values, SymbolicKind kind, const Polynomial *number);
const Symbolic *value_constant(SymbolicStore *values, Constant constant);

// Fails unless the value is one known integer or atom.
bool value_as_constant(const SymbolicStore *values, const Symbolic *value, Constant *constant);

const Symbolic *value_tuple(SymbolicStore *values, size_t count, const Symbolic *const *items);
const Symbolic *value_pair(SymbolicStore *values, const Symbolic *first, const Symbolic *second);
const Symbolic *value_unit(SymbolicStore *values);
const Symbolic *value_closure(SymbolicStore *values, const Bytecode *code,
                              const Symbolic *captured);

// A tuple or closure like `model`, with other items.
const Symbolic *value_rebuild(SymbolicStore *values, const Symbolic *model,
                              const Symbolic *const *items);

// Whether two values are tuples of one length, or closures of one code.
bool value_same_constructor(const Symbolic *a, const Symbolic *b);

// An unknown that differs from all others.
const Symbolic *value_fresh(SymbolicStore *values, const Domain *domain);

// The unknowns of patterns, which are numbered so that equal patterns have one address. One with no
// domain is only for value_as_number.
const Symbolic *value_hole(SymbolicStore *values, size_t index, const Domain *domain);

// What an unknown is if it is an integer, or if it is an atom.
const Symbolic *value_as_number(SymbolicStore *values, const Symbolic *unknown, SymbolicKind kind);

// An integer or an atom.
bool value_is_number(const Symbolic *value);

// The integer or atom that value_as_number made the factor for.
const Symbolic *value_of_factor(SymbolicStore *values, const Factor *unknown);

// Of an unknown, or of what value_as_number made of one. Later unknowns have higher ones.
size_t value_unknown_id(const Symbolic *unknown);

// A call is the pair of a function and its argument, or of a thunk and (). This gives the code that
// it runs, or NULL if the function is an unknown.
const Bytecode *call_code(const Symbolic *call);

// Whether two calls run one code, or call one unknown.
bool calls_same_function(const Symbolic *a, const Symbolic *b);
