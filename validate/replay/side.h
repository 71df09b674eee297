// One side of a replay: a CEK machine that takes the steps that nobody can observe, and stops at
// each event that the other side must match.
#pragma once

#include "validate/replay/scope.h"

typedef struct Continuation Continuation;
typedef VECTOR(ReplayValue *) ReplayValues;

typedef enum {
    POLICY_FOLLOW,  // the hints decide
    POLICY_KEEP,    // every call is an event
    POLICY_PARTIAL, // likewise, except for a call that only makes a partial application
} CallPolicy;

// What all runs of one side's term share.
typedef struct {
    VariableLevels levels;
    CallPolicy policy;
    bool is_right;
    bool is_deterministic; // a thunk gives the same value each time; not so with --tables all
    const Hints *hints;    // on the left
} SideSettings;

typedef struct {
    SideSettings *settings;
    const Term *term; // to evaluate in `scope`; if NULL, `value` goes to the stack
    const Chain *scope;
    ReplayValue *value;
    const Continuation *stack;
    const Decision *decisions;
    bool is_at_goal;              // the term is a join point that is to be proved, not assumed
    const ReplayValue *postponed; // while set, the only event allowed is this value's call
    const ReplayValue *needed;    // while looking ahead for the `force` of this thunk
} ReplaySide;

typedef enum {
    EVENT_NONE,
    EVENT_STUCK, // the hints do not fit, or the fuel is gone
    EVENT_RETURN,
    EVENT_WRONG,
    EVENT_UNDEFINED,
    EVENT_OPERATE, // a primitive that may go wrong
    EVENT_UNPACK,  // of a value that may be something else
    EVENT_CALL,    // whose arguments are on the stack
    EVENT_FORCE,
    EVENT_BRANCH,
} ReplayEventKind;

typedef struct {
    ReplayEventKind kind;
    ReplayValue *subject;
    ReplayValue *const *operands; // EVENT_OPERATE
    const Term *term;
    const Decision *decision;
    const JoinPoint *join_point; // stands for the subject of an EVENT_CALL
} ReplayEvent;

ReplayEvent side_run(ReplaySide *side);

// Ways to go on after an event.
void side_resume(ReplaySide *side, ReplayValue *value);
void side_unpack(ReplaySide *side, const Term *unpack, ReplayValue *tuple);

// At an EVENT_BRANCH: takes off the frames that move into the branches, and gives a run for each.
void side_fork(ReplaySide *side, ReplayEvent event, ReplaySide branches[2]);

// At a join point: the values of its parameters, with NULL for one that is not among its variables,
// and a copy of the side in which those variables are new unknowns.
ReplayValues side_join_arguments(ReplaySide *side, const JoinPoint *point);
ReplaySide side_generalize(const ReplaySide *side, const JoinPoint *point);

void side_push_argument(ReplaySide *side, ReplayValue *argument);
ReplayValue *side_pop_argument(ReplaySide *side); // NULL if none waits

// Runs the body of a thunk, or of a function on up to `count` waiting arguments.
void side_enter(ReplaySide *side, const ReplayValue *closure, size_t count);
