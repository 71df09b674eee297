// Where a runner has stopped, and the calls on its stack that the search may treat as wholes.
#pragma once

#include "validate/proof/prover.h"

enum { FRAMES_TO_SEE = 24, FRAMES_TO_PAIR = 3 };

// The outermost of the calls that a runner entered since its last choice.
typedef struct {
    size_t count;
    const Frame *items[FRAMES_TO_SEE];
    bool recursive[FRAMES_TO_SEE];
    const Frame *first_recursive;
} Entered;

Entered frames_entered(Prover *prover, const Runner *runner);

typedef struct {
    size_t count;
    const Frame *items[FRAMES_TO_PAIR];
} Candidates;

Candidates frames_outermost(const Entered *entered, bool recursive_only);

// Up to `count` calls that the runner is in and that pass the test, whenever it entered them.
Candidates frames_innermost(const Runner *runner, bool (*test)(const Frame *), size_t count);

// The outermost of those calls that is a loop, or NULL.
const Frame *frames_outermost_loop(Prover *prover, const Runner *runner);

// The `if` that the runner has stopped at, if that is a call of its own; or NULL.
const Frame *frame_of_branch(const Runner *runner);

// Whether anything is left to do when the frame's call returns.
bool frame_has_continuation(const Frame *frame);

bool frame_is_join(const Frame *frame); // it is not a tail call
bool frame_is_recursive(const Frame *frame);

// NULL if the runner is not in that call.
const Frame *frame_of_call(Prover *prover, const Runner *runner, const Symbolic *call);

// Whether the two runners seem to have stopped at the same point. The left has not finished.
bool runners_in_step(Prover *prover, const Goal *goal);
