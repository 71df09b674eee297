// Gives programs to an optimizer, ours or an outside one, and says how it failed on them.
#pragma once

#include "fuzz/campaign/finding.h"
#include "fuzz/dialect.h"
#include "opt/optimize.h"
#include "validate/validate.h"

// Runs an outside pass for at most `seconds`, and reads what it prints. If it crashes, hangs or
// prints nonsense, this gives NULL and says so in the finding. It always fills in `output`.
typedef const Term *OutsidePass(Arena *arena, const char *program, double seconds, Finding *finding,
                                const void *data);

// The same options, with bounds under which most generated programs take a few milliseconds.
ValidateOptions brief_validation(ValidateOptions options);

typedef struct {
    size_t programs;
    size_t changed;                         // those that the optimizer did not leave as they were
    size_t verdicts[VERDICT_DIFFERENT + 1]; // on the changed ones
} Tally;

// The optimizer under test.
typedef struct {
    const Dialect *dialect;
    OutsidePass *pass; // NULL for our own optimizer
    const void *pass_data;
    double timeout; // a call that takes longer has hung
    OptimizeOptions optimizer;
    ValidateOptions validation; // its `interrupt` stops everything here
    double deadline;            // so does this time (clock_seconds), unless it is 0

    Tally *tally;   // counts what is examined, unless NULL
    double slowest; // of the calls that ended, in seconds
    bool patient;   // otherwise a call that is far slower than that is taken for a hang
} Subject;

bool subject_must_stop(const Subject *subject);

// The program must read.
Finding examine(Arena *arena, Subject *subject, const char *program);

// For our own optimizer. It leaves the finding's `program` empty.
Finding examine_ours(Arena *arena, const Subject *subject, const Term *input);

// Takes a failure of the program at `index`, and says whether that is enough.
typedef bool FindingSink(const Finding *finding, size_t index, void *data);

// Examines programs in order, with few calls of an outside pass: it runs on a bundle of them, and
// then on each that seems to fail. Returns true if the sink had enough.
bool examine_many(Arena *arena, Subject *subject, Strings programs, FindingSink *sink, void *data);
