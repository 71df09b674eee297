// The baseline compiler, which gives every function x86-64 code in one pass and in linear time.
//
// That code handles every case. Small integers and allocation are inline, and a slow path calls the
// runtime for large integers or a collection, and then carries on. It has the calling convention of
// the optimized code that LLVM makes (backend/llvm/emitter.h), so either can call the other.
//
//     function.c     calls, branches and functions
//     objects.c      tests of shapes, allocation, and holes
//     cases.c        jump tables
//     arithmetic.c   primitives
//     speculation.c  a second copy of a function, for small integers only
//     runtime.c      calls of the runtime
//     allocator.c    which variable is in which register or slot
//     assembler.c    the encoding of instructions
#pragma once

#include "backend/lower/ir.h"

// The assembly defines these, and each function's symbol unless it is optimized.
#define MACHINE_SYMBOL "elam.machine"
#define STATICS_SYMBOL "elam.statics"

// Generated code aligns the native stack only to a word, so a frame is often just a return address.
// It calls a C function through this one, which takes five arguments for it and then its address.
#define CALL_OF_C_SYMBOL "elam.call_of_c"

// A place at which optimized code can leave the rest of a call to baseline code. It stores these
// variables at the top of the root stack, with 0 for each NULL, and jumps to the symbol.
struct ResumePoint {
    const char *symbol;
    IrValues slots;
};

typedef struct Baseline Baseline;

Baseline *baseline_new(Unit *unit);

// Liveness must just have been found. In an optimized function, this sets each `resume`.
void baseline_add_function(Baseline *baseline, Function *function);

// The most words by which the root stack grows at once.
size_t baseline_largest_frame(const Baseline *baseline);

// The code, the machine and the unit's static data, as assembly text.
const char *baseline_finish(Baseline *baseline);
