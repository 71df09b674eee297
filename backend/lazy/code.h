// Compiles a lazy program from a term to the IR.
//
// A lazy program has only functions and thunks (runtime/lazy/objects.h), so it never branches. The
// body of a lambda or a thunk is a LazyCode: it allocates some closures, and ends in a call. The
// body of `\x. f (g x)` makes a thunk that captures `g` and `x`, and calls `f` with it.
//
//     convert.c     closure conversion: finds each closure's code and what it captures
//     share.c       hash-consing of codes, and of static closures, which capture no variable
//     builtins.c    adds the codes that the runtime needs
//     bodies.c      writes a code as a function of the IR, for each number of arguments
//     stubs.c       writes the entries that many codes share, such as those that update a thunk
//     image.c       lays out descriptors and static closures
#pragma once

#include "backend/lower/ir.h"
#include "backend/runtime/lazy/objects.h"

typedef struct LazyCode LazyCode;

typedef enum {
    OPERAND_SELF,     // the closure that is running
    OPERAND_CAPTURED, // one of the values that it captured
    OPERAND_LOCAL,    // the parameters, and then the result of each statement
    OPERAND_STATIC,   // among the program's static closures
} LazyOperandKind;

typedef struct {
    LazyOperandKind kind;
    uint32_t index;
} LazyOperand;

typedef VECTOR(LazyOperand) LazyOperands;

typedef enum {
    STATEMENT_MAKE,      // a closure of `code`, which captures the operands
    STATEMENT_MAKE_WITH, // the same, in one `let rec` group with the next statement
    STATEMENT_CALL,      // of the first operand, whose `code` may be known, with the others
} LazyStatementKind;

typedef struct {
    LazyStatementKind kind;
    LazyCode *code;
    LazyOperands operands;
} LazyStatement;

typedef VECTOR(LazyStatement) LazyStatements;

// The last statement is a tail call. A call with no arguments evaluates its callee, but as the last
// statement it returns the callee unevaluated, and the caller evaluates it (stubs.c).
struct LazyCode {
    const char *name;
    uint32_t index;
    uint32_t arity; // 0 for a thunk
    uint32_t capture_count;
    LazyStatements body;

    IrValue *descriptor;
    bool is_specialized; // it has a body of its own for each number of arguments beyond its arity
    Function *run;       // the body of a thunk, or NULL
    Function *entries[LAZY_MOST_ARGUMENTS + 1];
};

typedef struct {
    LazyCode *code;
    LazyOperands captured; // each of them static
    IrValue *address;
} LazyStatic;

typedef struct {
    Unit *unit;
    Arena *arena;
    VECTOR(LazyCode *) codes;
    VECTOR(LazyStatic) statics;
    Map equal_codes, equal_statics;
    VECTOR(uint32_t) key; // scratch space for the keys of those two maps
    Map stubs;

    // builtins.c
    LazyCode *indirection, *black_hole, *cell, *unread, *variable, *application;
    LazyOperand bits[2], twice, twice_and_one, items[UINT8_MAX + 1];
} LazyUnit;

static inline LazyOperand lazy_operand(LazyOperandKind kind, size_t index) {
    return (LazyOperand){kind, (uint32_t)index};
}

#define LAZY_OPERANDS(lazy, ...)                                                                   \
    lazy_operands(lazy, LENGTH(((LazyOperand[]){__VA_ARGS__})), (LazyOperand[]){__VA_ARGS__})

// convert.c

// A static closure for a closed term.
LazyOperand lazy_convert(LazyUnit *lazy, const Term *term);

// share.c

LazyOperands lazy_operands(LazyUnit *lazy, size_t count, const LazyOperand *items);

// These two skip hash-consing, so the caller may complete the result later.
LazyCode *lazy_new_code(LazyUnit *lazy, LazyCode code);
LazyOperand lazy_new_static(LazyUnit *lazy, LazyCode *code, LazyOperands captured);

LazyCode *lazy_share_code(LazyUnit *lazy, LazyCode code);
LazyOperand lazy_share_static(LazyUnit *lazy, LazyCode *code, LazyOperands captured);

// The static closure of a code that captures nothing.
LazyOperand lazy_share_closed(LazyUnit *lazy, LazyCode code);

// The code of a partial application, which captures a function and `held` arguments.
LazyCode *lazy_partial_code(LazyUnit *lazy, size_t held);

// builtins.c

void lazy_add_builtins(LazyUnit *lazy);

// Writes the `run` of lazy->unread, given the address of the program's table of items.
void lazy_write_input(LazyUnit *lazy, IrValue *items);

// bodies.c

// Sets the `run` and the `entries` of every code, and writes them. Addresses must be known.
void lazy_write_codes(LazyUnit *lazy);

// stubs.c

IrValue *lazy_add_load(Unit *unit, IrBody *body, IrValue *closure, size_t index);

// The code that takes the closure and then `count` arguments, from the closure's descriptor.
IrValue *lazy_add_entry_load(Unit *unit, IrBody *body, IrValue *closure, size_t count);

// Overwrites the running thunk with a black hole that points at the update target, which is the
// second parameter of `run`. The thunk's captured values must have been loaded.
void lazy_add_black_hole(LazyUnit *lazy, IrBody *body, const Function *run);

// Writes the `run` of a black hole, which gives its target, or stops if that has no value yet.
void lazy_write_black_hole(LazyUnit *lazy);

// The entry for `count` arguments, of a code that has no body for that number.
Function *lazy_stub(LazyUnit *lazy, const LazyCode *code, size_t count);

// image.c

// The size of a closure.
size_t lazy_closure_words(const LazyCode *code);

// Fills the unit with the functions and the static data of a term.
void lower_lazy_program(Unit *unit, const Term *term);
