// Runs one program on the symbolic machine, for as long as the facts decide what it does. A frame's
// `call` is the pair that value.h describes.
//
// A Runner is copied to explore cases. The copies share registers, which is safe because a path
// writes each register once, and cases are explored depth first.
#pragma once

#include "validate/machine/machine.h"
#include "validate/proof/facts.h"

typedef enum {
    RUNNER_RUNS,
    RUNNER_BRANCHES, // needs the answer to `question`
    RUNNER_REQUIRES, // likewise, and goes wrong if the answer is no
    RUNNER_CALLS,    // needs the outcome of the call `value`, of an unknown
    RUNNER_PAUSED,   // has made `slice` calls without a stop
    RUNNER_RETURNED, // `value`
    RUNNER_WRONG,
    RUNNER_ENDLESS,
    RUNNER_UNDEFINED,
} RunnerStatus;

typedef struct {
    RunnerStatus status;
    const Frame *frame;
    const Instruction *next;
    const Symbolic *value;
    Question question;
    uint64_t slice;
    uint64_t last_choice; // when it last got past a branch or a call that it had stopped at
} Runner;

BytecodeCompiler runner_compiler(SymbolicStore *values);

// The closed term as a thunk, or NULL if that took too many steps.
const Symbolic *compile_thunk(BytecodeCompiler *compiler, const Term *term);

// Enters a call of a closure. The empty tuple stands for a call that never ends.
Runner runner_start(SymbolicStore *values, const Symbolic *call);

// Goes on until it must stop. A paused runner stays so.
void runner_run(Runner *runner, Facts *facts);

// The same, but pauses at each call that it enters, and goes on from a pause.
void runner_step(Runner *runner, Facts *facts);

// Lets a paused runner make twice as many calls as it did.
void runner_resume(Runner *runner);

// The call of a frame other than the first, or with NULL the one that a runner that CALLS stopped
// at.
const Symbolic *runner_call(const Runner *runner, const Frame *frame);

// Ends that call with the outcome.
void runner_end_call(Runner *runner, SymbolicStore *values, const Frame *frame,
                     const Outcome *outcome);

bool runner_finished(const Runner *runner);
