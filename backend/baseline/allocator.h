// Where a function's variables are, at the point that the baseline compiler has reached.
//
// A variable is in a register, in a slot of the frame on the root stack, or in both. It gets a slot
// only when a call or a lack of registers demands it. The collector scans every slot below the
// frame's height, so each of those always holds a value. The slot of a dead variable is cleared
// before the next call, so that a waiting frame keeps nothing alive that it cannot reach.
//
// Every change goes on a trail, so that the second arm of an `if` starts from the same state as the
// first, at a cost that does not depend on the size of the frame.
#pragma once

#include "backend/baseline/assembler.h"
#include "backend/lower/ir.h"

// These and ARGUMENT_REGISTERS are as LLVM's `regcall` convention assigns them. No variable is ever
// in RAX, RDX, R10 or R11.
#define NEXT_REGISTER R13
#define TOP_REGISTER R14
extern const Register ARGUMENT_REGISTERS[REGISTER_COUNT];

typedef struct SlotList SlotList;
typedef struct TrailEntry TrailEntry;

typedef struct {
    X86Operand to, from; // `to` is a register or a slot
} Move;

typedef struct {
    Arena *arena; // lasts as long as the function
    Assembler *assembler;
    CodeLabel statics;

    IrValue *registers[NO_REGISTER];
    IrValue **slots; // room for all the function's variables
    int height;
    const SlotList *clean, *stale; // free slots; a stale one may still point at an object
    size_t room;                   // words that can be allocated without a look at the limit
    IrValues dropped;

    VECTOR(TrailEntry) trail;
    size_t last_uses[NO_REGISTER], clock;
    int most_height;

    VECTOR(Move) moves; // to be made all at once
    VECTOR(int) readers, writers;
} Allocator;

static inline size_t allocator_mark(const Allocator *allocator) {
    return allocator->trail.count;
}

void allocator_undo(Allocator *allocator, size_t mark);

static inline X86Operand slot_operand(int slot) {
    return x86_memory(TOP_REGISTER, slot * (int64_t)sizeof(Word));
}

// Where the value is, without any code.
X86Operand allocator_find(const Allocator *allocator, const IrValue *value);

// Loads the value if need be, into a free register or else into `scratch`.
Register allocator_use(Allocator *allocator, IrValue *value, Register scratch);

// A register for a new variable, which the caller then fills. A variable that it displaces is
// stored first. This keeps the flags, RAX and RDX.
Register allocator_define(Allocator *allocator, IrValue *variable);

void allocator_drop(Allocator *allocator, IrValues variables);
void allocator_learn(Allocator *allocator, IrValue *value, const Test *test, bool is_small);
void allocator_note_checked(Allocator *allocator, IrValue *variable);
void allocator_set_room(Allocator *allocator, size_t words);

// Defines the variables as a call or a return passes them.
void allocator_receive(Allocator *allocator, IrValues variables);

// Leaves every variable only in a slot, and no slot stale, once the moves are made.
void allocator_spill_all(Allocator *allocator);

// Makes the moves that have been added, as if all at once. It keeps the flags.
void allocator_add_move(Allocator *allocator, X86Operand to, X86Operand from);
void allocator_make_moves(Allocator *allocator);

// Where the arms of an `if` meet. Variables from before it are then where they were before it.
typedef struct {
    IrValues results;
    size_t mark, first_dropped;
    IrValue *registers[NO_REGISTER];
    unsigned unspilled; // a bit for each of those that has no slot
    int height;

    bool is_reached;
    IrValues dropped;
    Register targets[MOST_RESULTS];
    bool is_large[MOST_RESULTS]; // may be other than a small integer
    size_t room;
} Join;

Join *join_open(Allocator *allocator, IrValues results);

// Takes the results' values from an OP_YIELD. It keeps the flags.
void join_arrive(Allocator *allocator, Join *join, const IrInstruction *yield);
void join_close(Allocator *allocator, Join *join);

static inline bool is_known_small(const IrValue *value) {
    return value->is_address ||
           (value->kind == VALUE_VARIABLE ? value->home.is_small : is_small_constant(value));
}

static inline bool is_checked_small(const IrValue *value) {
    return is_known_small(value) || (value->kind == VALUE_VARIABLE && value->home.is_checked);
}
