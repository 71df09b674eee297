// The symbolic machine, on which the proof engine and the search both run programs.
//
// The machine knows the language: the order of evaluation, and what each operation needs of its
// operands. It does not know what a value is. An engine supplies that as a Theory, which builds
// values and answers questions about them. For `x + 1` on an unknown `x`, the machine asks whether
// `x` is an integer. The search picks an answer, and tries the other in a later run. The proof
// engine stops the machine, and goes on with a copy of it for each answer.
#pragma once

#include "validate/machine/bytecode.h"

// A call in progress. A tail call keeps its caller's frame, so that the stack shows recursion.
typedef struct Frame {
    const void *call; // the engine's record of it
    const Bytecode *code;
    MachineValue captured;
    MachineValue *registers;    // NULL until they are written
    const struct Frame *caller; // NULL for the first call
    const Instruction *site;    // in the caller
    uint64_t began;             // in steps
} Frame;

typedef enum {
    MACHINE_RUNS,
    MACHINE_STOPPED, // by the engine
    MACHINE_RETURNED,
    MACHINE_WRONG,
    MACHINE_UNDEFINED, // at `next`
} MachineStatus;

typedef struct Theory Theory;

// An engine makes this the first member of its own state.
typedef struct {
    const Theory *theory;
    Arena *arena;    // for frames
    uint64_t *steps; // counts the work
    MachineStatus status;
    const Frame *frame;
    const Instruction *next;
    MachineValue result; // with MACHINE_RETURNED
} SymbolicMachine;

typedef struct {
    MachineValue subject;
    ShapeKind kind;
    size_t length;     // SHAPE_TUPLE
    MachineValue atom; // SHAPE_NAMED_ATOM
} ShapeTest;

// Why the machine asks a question.
typedef enum {
    PURPOSE_CHOOSE,  // either answer leads on
    PURPOSE_REQUIRE, // the program goes wrong if the answer is no
} Purpose;

static inline Truth truth_of(bool holds) {
    return holds ? TRUTH_TRUE : TRUTH_FALSE;
}

struct Theory {
    MachineValue (*truth)(SymbolicMachine *machine, bool holds);
    MachineValue (*tuple)(SymbolicMachine *machine, size_t count, const MachineValue *items);
    MachineValue (*closure)(SymbolicMachine *machine, const Bytecode *code, MachineValue captured);
    MachineValue (*item)(SymbolicMachine *machine, MachineValue tuple, size_t index);

    // TRUTH_UNKNOWN stops the machine. If it is run again, it asks again.
    bool (*has_known_shape)(SymbolicMachine *machine, MachineValue value);
    Truth (*has_shape)(SymbolicMachine *machine, ShapeTest test, Purpose purpose);
    Truth (*is_not_zero)(SymbolicMachine *machine, MachineValue integer, Purpose purpose);

    // These get operands of the right shapes, and no divisor that is 0. Each must give a result,
    // enter a call, or set the status. A thunk's argument is NULL.
    void (*compute)(SymbolicMachine *machine, Operator op, MachineValue left, MachineValue right);
    void (*primitive)(SymbolicMachine *machine, const Primitive *row, const MachineValue *operands);
    void (*call)(SymbolicMachine *machine, MachineValue function, MachineValue argument);
};

// Goes on for as long as the status is MACHINE_RUNS.
void machine_run(SymbolicMachine *machine);

// Starts on the code of a closure, called from the current instruction if there is one.
void machine_enter(SymbolicMachine *machine, const void *call, const Bytecode *code,
                   MachineValue captured, MachineValue argument);

// Ends the current instruction.
void machine_give(SymbolicMachine *machine, MachineValue result);

// Ends the frame's call, and all the calls inside it.
void machine_leave(SymbolicMachine *machine, const Frame *frame, MachineValue result);

// The value that a DO_CAPTURED gives in that frame.
MachineValue machine_captured(SymbolicMachine *machine, const Frame *frame, const Instruction *at);
