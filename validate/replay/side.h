// One side of a replay: a CEK machine that takes the steps that nobody can observe, and stops at
// each event that the other side must match.
#pragma once

#include "validate/replay/scope.h"

typedef struct Frame Frame;
typedef VECTOR(Value *) Values;

typedef enum {
    POLICY_FOLLOW, // the hints decide
    POLICY_KEEP,   // every call is an event
    POLICY_HOLD,   // likewise, but for partial applications
} Policy;

// What all runs of one side's term share.
typedef struct {
    Names names;
    Policy policy;
    bool is_right;
    const Hints *hints; // on the left
} Role;

typedef struct {
    Role *role;
    const Term *term; // to evaluate in `scope`; if NULL, `value` goes to the stack
    const Chain *scope;
    Value *value;
    const Frame *stack;
    const Decision *decisions;
    bool is_at_goal;        // the term is a join point that is to be proved, not assumed
    const Value *postponed; // while set, the only event allowed is this value's call
} Side;

typedef enum {
    EVENT_NONE,
    EVENT_STUCK, // the hints do not fit, or the fuel is gone
    EVENT_RETURN,
    EVENT_WRONG,
    EVENT_UNDEFINED,
    EVENT_OPERATE, // an operator that may go wrong
    EVENT_UNPACK,  // of a value that may be something else
    EVENT_CALL,    // whose arguments are on the stack
    EVENT_FORCE,
    EVENT_BRANCH,
} EventKind;

typedef struct {
    EventKind kind;
    Value *subject, *operand;
    const Term *term;
    const Decision *decision;
    const JoinPoint *join_point; // stands for the subject of an EVENT_CALL
} Event;

Event side_run(Side *side);

// Ways to go on after an event.
void side_resume(Side *side, Value *value);
void side_unpack(Side *side, const Term *unpack, Value *tuple);

// At an EVENT_BRANCH: takes off the frames that move into the branches, and gives a run for each.
void side_fork(Side *side, Event event, Side branches[2]);

// At a join point: the values of its parameters, with NULL for one that is not among its variables,
// and a copy of the side in which those variables are new unknowns.
Values side_join_arguments(Side *side, const JoinPoint *point);
Side side_generalize(const Side *side, const JoinPoint *point);

void side_push_argument(Side *side, Value *argument);
Value *side_pop_argument(Side *side); // NULL if none waits

// Runs the body of a thunk, or of a function on up to `count` waiting arguments.
void side_enter(Side *side, const Value *closure, size_t count);
