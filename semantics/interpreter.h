// The inside of the interpreter: the machine (eval.c), and the input and output of lazy programs
// (io/stream.c), which drives it.
#pragma once

#include "semantics/eval.h"
#include "semantics/value.h"

// What the one part of a VALUE_DELAYED is. Its `filled` says which.
typedef enum {
    THUNK_WAITING, // its environment
    THUNK_RUNNING, // nothing, so that what only the thunk needed can be freed meanwhile
    THUNK_DONE,    // its value
    THUNK_ALIAS,   // a thunk that has, or is computing, the same value
    THUNK_INPUT,   // nothing: it stands for the input that is not yet read
} ThunkState;

typedef struct {
    Arena *arena;
    const Term *term;
    EvalOptions options;
    Evaluation result;
    bool stopped;

    Heap heap;
    size_t next_collection; // in bytes of the heap
    const Code *code;       // to start on; or, while there is a value, the last that was started
    const Value *environment, *value, *frame;
    Span call_site;     // of the latest call
    size_t place_depth; // one more than the frames inside `result.place`; 0 once that has a value

    struct Stream *stream; // NULL in IO_VALUE
    const Value *held;     // what the stream needs again after a collection
    const Value *bytes;    // the lists of bits that the stream has made
} Interpreter;

void interpreter_stop(Interpreter *machine, EvalStatus status, Span span, const char *message);
Value *interpreter_allocate(Interpreter *machine, ValueKind kind, size_t count);

// Both give NULL if the machine stops. They may collect, so every other value must be held.
const Value *interpreter_force(Interpreter *machine, const Value *thunk);
const Value *interpreter_call(Interpreter *machine, const Value *function, const Value *argument);

// Writes the result of a lazy program, whose value the machine has.
void stream_run(Interpreter *machine);

// Likewise, all that a script prints.
void script_run(Interpreter *machine);

// The value of a THUNK_INPUT. It does not collect.
const Value *stream_read(Interpreter *machine);
void stream_flush(Interpreter *machine);
