// The fallback form of a function: a table of steps, which the runtime carries out one by one.
//
// Native code handles only small integers and a nursery with room. It leaves the rest of a call to
// these steps, which handle every case. They keep their variables in a frame on the root stack,
// where a slot holds a value or 0, so they can collect anywhere.
#pragma once

#include "backend/runtime/machine.h"

// Each is followed by its fields. An operand is a slot, or ~i for the program's constant i. `to` is
// a slot, or NO_SLOT to discard the result. `frame` is the number of slots.
typedef enum {
    STEP_ENTER,     // frame: empties it
    STEP_CLEAR,     // slot
    STEP_SEND,      // count, operands…: into machine->arguments
    STEP_RECEIVE,   // count, to…: out of machine->arguments
    STEP_MOVE,      // to, operand
    STEP_BINARY,    // to, left, right, site, operator, frame
    STEP_PRIMITIVE, // to, site, its row, frame: on machine->arguments
    STEP_IS,        // to, operand, the test's kind, its word as an operand
    STEP_EXPECT,    // site, operand, the test's kind, its word as an operand
    STEP_LOAD,      // to, operand, offset
    STEP_ALLOCATE,  // frame, count, operands…
    STEP_LINK,      // index, offset: sets a word just allocated to an object just allocated
    STEP_OBJECT,    // to, offset: an object just allocated
    STEP_FILL,      // tuple, offset, value: all operands
    STEP_STORE,     // object, value, offset
    STEP_READ,      // to
    STEP_BRANCH,    // condition, site, where to go if it is 0
    STEP_JUMP,      // where to go
    STEP_TARGET,    // code, routine: of the next call
    STEP_CALL,      // frame
    STEP_TAIL_CALL, //
    STEP_RETURN,    //
    STEP_FAIL,      // site, status
} StepCode;

enum { NO_SLOT = -1 };

// A test of a word, by the rules of value.h.
typedef struct {
    ShapeKind kind;
    Word word; // SHAPE_NAMED_ATOM: the atom; SHAPE_TUPLE: the length
} Test;

// Carries out steps, from `next` or else from machine->routine, until they call or return. It is
// the caller, in native code, that does that: it calls machine->callee with machine->arguments, or
// returns those if there is no callee. The result is where to go on after the call, and NULL for a
// tail call.
const int32_t *elam_steps(Machine *machine, Word *frame, const int32_t *next);
