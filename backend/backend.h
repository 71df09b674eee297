// Native code for a closed term: run it in this process, or get it as a file's contents.
//
// LLVM lives in a module that the first call loads, so a process that makes no code does not pay
// for it. The module and the runtime library are in lib/elam, beside the executable or one folder
// up. Results live in the arena.
#pragma once

#include <stdio.h>

#include "backend/runtime/outcome.h"
#include "core/language.h"
#include "core/term.h"

typedef struct {
    double load, lower, optimize, generate; // in seconds
} BackendTimes;

typedef struct {
    size_t argument_count;
    const char *const *arguments; // decimal integers
    RunLimits limits;             // ELAM_STACK, ELAM_HEAP and ELAM_NURSERY fill in its zeros
    FILE *output;                 // takes the result and a newline; NULL keeps it in `text`
    bool reads_stdin;             // if it is a lazy program that looks at its input
} NativeOptions;

typedef struct {
    RunStatus status;
    const char *text; // the result without a newline, or else the whole error message with one
} NativeRun;

typedef enum { CODE_OBJECT, CODE_ASSEMBLY, CODE_LLVM } CodeFormat;

typedef struct {
    CodeFormat format;
    bool is_baseline; // LLVM optimizes no function
} CodeOptions;

typedef struct {
    const char *error; // one line, or NULL
    bool ran_out;      // the error is a lack of memory or stack
    const char *bytes;
    size_t length;
    BackendTimes times;
    const char *stats; // lines that say which functions LLVM did not optimize, and why
} NativeCode;

// The code defines `main`, and needs the runtime library and GMP. The language decides how
// arguments are passed and the result is printed, unless `io` has a lazy mode.
NativeCode backend_compile(Arena *arena, const Term *term, const Language *language, Io io,
                           CodeOptions options);

// Runs a CODE_OBJECT, as often as one likes. It never exits, and releases the code and the heap. It
// does not return if the term runs forever. It handles SIGSEGV meanwhile, so only one thread may
// call it at a time.
NativeRun backend_run_object(Arena *arena, NativeCode object, NativeOptions options);

// The path of the runtime library, or NULL if it is not installed.
const char *backend_runtime_path(Arena *arena);
