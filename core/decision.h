// The content of hints (core/hint.h): what the simplifier decided at each call of a known function,
// each `force` of a known thunk and each `if` of its input, in the order of evaluation.
#pragma once

#include "core/hint.h"
#include "core/map.h"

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
    DECISION_HOLD,       // wait for more arguments
    DECISION_INLINE,     // enter the function or thunk
    DECISION_KEEP,       // the output makes this call
    DECISION_SPECIALIZE, // the output calls a specialized function
    DECISION_POSTPONE,   // make this call together with the next one, which calls its result
    DECISION_PICK,       // the condition is known
    DECISION_BRANCH,     // the output has this `if`
    DECISION_DROP,       // this `if` cannot fail, and its value is not used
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

struct Hints {
    const Decision *program;
    Map functions; // from a lambda or `delay` of the output to the first decision in its body
};
