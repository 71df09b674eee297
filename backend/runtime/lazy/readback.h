// Reads back the values of a lazy program (Grégoire and Leroy, 2002). A compiled function cannot be
// inspected, so it is called on probes: fresh variables, which only collect the arguments that they
// are given. A list that is called on the probes c and n gives n if it is empty, and else
// `c head tail n`.
//
// Any call may collect, so a value that is needed after one waits on the root stack.
#pragma once

#include "backend/runtime/lazy/objects.h"
#include "backend/runtime/lazy/output.h"

typedef struct {
    Machine *machine;
    const LazyProgram *program;
    Word *top; // of the root stack
    LazyOutput *output;
    int64_t probe_count;
} Readback;

// A probe's number is negative, and that of a variable in a normal form is the depth of its binder.
enum { VARIABLE_NUMBER = 1, APPLICATION_FUNCTION = 1, APPLICATION_ARGUMENT };

static inline void lazy_push(Readback *readback, Word value) {
    *readback->top++ = value;
}

static inline Word lazy_pop(Readback *readback) {
    return *--readback->top;
}

static inline bool lazy_is(Word value, Word descriptor) {
    return *lazy_object(value) == descriptor;
}

Word lazy_force(Readback *readback, Word thunk);

static inline Word lazy_evaluate(Readback *readback, Word value) {
    Word run = lazy_descriptor(value)[LAZY_RUN];
    return !run ? value : run == LAZY_HAS_RUN ? lazy_object(value)[1] : lazy_force(readback, value);
}

// The result may be a thunk.
Word lazy_call(Readback *readback, Word function, Word argument);

// Calls the function on a new closure of that descriptor, which captures a small integer.
Word lazy_call_on_new(Readback *readback, Word function, Word descriptor, int64_t number);

// Calls it on two new probes, whose numbers are `*first` and one less, and evaluates the result.
Word lazy_probe(Readback *readback, Word value, int64_t *first);

// Whether an evaluated value is that probe with `count` arguments. If so, it gives them.
bool lazy_is_probe(const Readback *readback, Word value, int64_t number, size_t count,
                   Word *arguments);

// normal.c: writes the normal form of a value, as it is found.
void lazy_write_term(Readback *readback, Word value);
