// The reference interpreter: call-by-value, left to right, and independent of the back end.
//
// Its stack is on the heap, calls in tail position use none of it, and unreachable values are
// reclaimed.
#pragma once

#include <signal.h>
#include <stdio.h>

#include "core/language.h"
#include "core/term.h"
#include "semantics/element.h"
#include "support/diagnostic.h"

// Of live data. Reclaiming the rest takes as much again for a moment.
#define EVAL_MEMORY_BYTES ((size_t)1 << 30)

// A zero leaves the default.
typedef struct {
    uint64_t fuel;       // steps, of which each subterm evaluated takes one; by default no limit
    size_t memory_bytes; // for values and stack together; by default EVAL_MEMORY_BYTES
    size_t integer_bits; // by default INTEGER_MAX_BITS
    const Language *language;               // in whose words errors describe values
    const volatile sig_atomic_t *interrupt; // stops the run once it is not zero

    // The output of a script, or of a mode other than IO_VALUE, is written to `output` as it is
    // found. A script may have none.
    Io io;
    bool reads_stdin; // after the input in `io`
    FILE *output;
} EvalOptions;

typedef enum {
    EVAL_VALUE,
    EVAL_WRONG,
    EVAL_UNDEFINED,     // reached a TERM_UNDEFINED
    EVAL_OUT_OF_FUEL,   // or a thunk needs its own value, so that no fuel is enough
    EVAL_OUT_OF_MEMORY, // for values or for the stack
    EVAL_INTEGER_TOO_LARGE,
    EVAL_INTERRUPTED,
    EVAL_FILE_ERROR, // in the input or output of a lazy program or a script
} EvalStatus;

typedef struct {
    EvalStatus status;
    // With EVAL_VALUE and IO_VALUE: what can be seen of the result. A function is `{}` and a thunk
    // `thunk{}`, so it is the least element of the term's meaning. Print it with
    // element_print_result.
    const Element *value;
    Span place;          // and the innermost term with a source whose value the whole run gave
    Diagnostic error;    // otherwise: what happened, and where
    uint64_t steps;      // fuel used
    uint64_t arithmetic; // primitives that gave a result
} Evaluation;

// A free variable goes wrong when it is reached.
Evaluation evaluate(Arena *arena, const Term *term, EvalOptions options);
