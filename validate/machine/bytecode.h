// Terms as instructions on registers, each of which is written once.
//
// Bytecode is interned and has no names and no `let`, so lambdas that differ only in those are one
// Bytecode, whichever program they are in. An `if` that is not last in its function becomes `force
// (delay …)`, so that two of them can be compared once, as calls, and not again for every way to
// reach them.
#pragma once

#include "core/term.h"
#include "support/map.h"
#include "support/vector.h"

// A value in the form that the engine gives it.
typedef const void *MachineValue;

typedef struct Bytecode Bytecode;

typedef enum {
    DO_CONSTANT, // target = constant
    DO_CAPTURED, // target = captured value `number`, after following `first` links
    DO_LINK,     // target = all the captured values
    DO_SIBLING,  // target = function `number` of this `let rec`
    DO_CLOSURE,  // target = the code `constant`, with the tuple `first` captured
    DO_TUPLE,    // target = the `first` of each of the next `number` instructions
    DO_ITEM,
    DO_UNPACK,    // `number` registers from target = first
    DO_BINARY,    // target = first `number` second
    DO_PRIMITIVE, // target = the row `constant`, on the items of the tuple `first`
    DO_IS,     // target = first has the ShapeKind `second`, with length `number` or atom `constant`
    DO_APPLY,  // target = first second
    DO_FORCE,  // target = force first
    DO_BRANCH, // if first is 0, go `number` instructions ahead
    DO_RETURN, // first
    DO_WRONG,
    DO_UNDEFINED, // `constant` is its message, if those are kept apart
} Action;

// It has no padding, since it is compared by its bytes.
typedef struct {
    Action action;
    uint32_t target, first, second;
    size_t number;
    const void *constant;
} Instruction;

// Register 0 holds the argument. The functions of a `let rec` capture the same values.
struct Bytecode {
    const Instruction *instructions;
    uint32_t register_count;
    const Bytecode *siblings;
    bool thunk;
    bool undefined; // it, a sibling or code inside them has a TERM_UNDEFINED
    bool recursive; // a guide for the search: it names a `let rec` function from inside its group
};

// The caller fills in the fields above the maps.
typedef struct {
    Arena *arena;
    uint64_t *steps; // counts the work
    void *engine;
    MachineValue (*constant)(void *engine, Constant constant); // equal constants get one address
    bool (*must_stop)(void *engine);
    bool keeps_undefined_apart; // so that no two TERM_UNDEFINED are the same code
    bool every_if_is_a_call;    // one that is last too, and with the `is` that it tests

    // A flat closure holds just the values that it uses, so it is easy to compare. But thousands of
    // nested lambdas then copy them a quadratic number of times. A linked one holds only values of
    // the function around it, after a link to what that function captured.
    bool links_closures;

    Map bindings, bodies, groups;
    VECTOR(struct Group *) open_groups; // by depth
    size_t undefined_count;
    bool has_recursion; // in what it has compiled
} BytecodeCompiler;

// The closed term as a thunk that captures nothing, or NULL if the engine stopped the work.
const Bytecode *bytecode_compile(BytecodeCompiler *compiler, const Term *term);
