// The content of hints (core/hint.h). Most of it is what the simplifier decided at each call of a
// known function, each `force` of a known thunk and each `if`, in the order of evaluation.
#pragma once

#include "core/hint.h"
#include "support/map.h"

typedef enum {
    PART_PARAMETER, // is passed to the specialized function
    PART_STATIC,    // is built into it
    PART_TUPLE,     // is taken apart; its items are the next parts
} PartKind;

typedef struct {
    PartKind kind;
    size_t length; // PART_TUPLE
} Part;

// How a call's arguments become those of a specialized function. That function is curried, and
// takes `()` if no part is a parameter.
typedef struct {
    size_t arguments;
    size_t count;
    const Part *parts; // in prefix order
} CallPattern;

typedef enum {
    DECISION_PARTIAL,    // only make a partial application
    DECISION_INLINE,     // enter the function or thunk
    DECISION_KEEP,       // the output makes this call
    DECISION_SPECIALIZE, // the output calls a specialized function
    DECISION_POSTPONE,   // make this call together with the next one, which calls its result
    DECISION_PICK,       // the condition is known
    DECISION_BRANCH,     // the output has this `if`
    DECISION_DROP,       // this `if` cannot fail, and its value is not used
    DECISION_SHARE,      // the call only makes a closure, and equal calls give the same one
    DECISION_TIE,        // the output forces a recursive thunk that stands for all equal calls
} DecisionKind;

#define ALL_FRAMES SIZE_MAX

typedef struct Decision Decision;

struct Decision {
    DecisionKind kind;
    const Decision *next;
    const CallPattern *pattern; // DECISION_SPECIALIZE
    // DECISION_BRANCH and DECISION_DROP
    size_t frames; // of the continuation, which move into both branches
    const Decision *then, *otherwise;
};

// A subterm of the input that the output has made a function, and calls from several places.
typedef struct {
    size_t bound;         // the innermost variables, whose values differ between those places
    Variables parameters; // those of them that it uses
} JoinPoint;

struct Hints {
    // From the simplifier.
    bool has_decisions;
    const Decision *program;
    Map functions; // from a lambda or `delay` of the output to the first decision in its body

    // From the pass that makes join points. The keys are subterms of the input.
    Map spread; // each `let` whose body moved into the branches of its value
    Map join_points;

    // Each `delay!` of the input whose body the output evaluates at once.
    Map needed;
};
