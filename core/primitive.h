// The table of primitives: the operations on constants. Readers, printers, the folder, the
// interpreter, the engines, the back end and the fuzzer's generator all work from a row.
//
// The eleven infix operators also have rules of their own, in the solver and in native code. An
// engine takes any other primitive for an unknown function of its operands, which is always sound,
// and native code calls the row's function.
#pragma once

#include "core/constant.h"

enum { PRIMITIVE_MAX_ARITY = 6 };

typedef enum {
    PRIMITIVE_DONE,
    PRIMITIVE_WRONG_KIND, // of an operand; this and the next go wrong
    PRIMITIVE_FAILED,
    PRIMITIVE_TOO_LARGE,   // the result exists, but is wider than was allowed
    PRIMITIVE_UNAVAILABLE, // it cannot be computed here, so it may give any result, or its failure
} PrimitiveStatus;

static inline bool primitive_went_wrong(PrimitiveStatus status) {
    return status == PRIMITIVE_WRONG_KIND || status == PRIMITIVE_FAILED;
}

typedef struct Primitive Primitive;

typedef struct {
    const Primitive *row;
    Arena *arena;
    const Constant *operands; // of the row's kinds
    size_t max_bits;
    Constant result;
} PrimitiveCall;

typedef PrimitiveStatus PrimitiveFunction(PrimitiveCall *call);

struct Primitive {
    const char *name;
    size_t arity; // at least 1
    ConstantKind operands[PRIMITIVE_MAX_ARITY];
    ConstantKind result;
    PrimitiveFunction *compute;
    // The error when operands of the right kinds still go wrong. NULL promises that they never do.
    const char *failure;
    bool is_operator;
    Operator op;
    const char *needs; // the library without which it is PRIMITIVE_UNAVAILABLE, or NULL
};

// Rows are numbered from 0. NULL past the last, and for a name that no row has.
const Primitive *primitive_at(size_t index);
const Primitive *primitive_named(const char *name);
const Primitive *primitive_of_operator(Operator op);
size_t primitive_index(const Primitive *row);

// Compares two trees of pairs from left to right, in time that does not grow with how often a part
// is shared. Only the interpreter and native code can see sharing, so this row has no name that a
// program could use, and is added after validation (Program.link).
const Primitive *primitive_on_trees(void);

// Its result. Two functions, or two thunks, may be the same if they have one address.
typedef enum { TREES_DIFFER, TREES_ARE_SAME, TREES_HOLD_CODE } TreeComparison;

// A comparison of two parts is remembered if it took more steps than this.
enum { TREE_STEPS_FORGOTTEN = 64 };

// == and != take two atoms as well as two integers.
static inline bool primitive_equates(const Primitive *row) {
    return row->is_operator && operator_takes_atoms(row->op);
}

// Whether it returns whenever it has integers where it wants integers, and atoms elsewhere.
bool primitive_is_total(const Primitive *row);

// The first operand of a wrong kind, or the arity if there is none.
size_t primitive_misfit(const Primitive *row, const Constant *operands);

PrimitiveStatus primitive_apply(Arena *arena, const Primitive *row, const Constant *operands,
                                size_t max_bits, Constant *result);

// The error for operands of the wrong kinds: "'+' needs two integers".
const char *primitive_need(Arena *arena, const Primitive *row);
