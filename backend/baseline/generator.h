// What the files of the baseline compiler give each other.
#pragma once

#include "backend/baseline/allocator.h"
#include "backend/baseline/baseline.h"

// Code that calls a function of the runtime, with the registers of `saved` on the root stack.
typedef struct {
    const char *function;
    unsigned saved;
    CodeLabel label;
} Trampoline;

struct Baseline {
    Unit *unit;
    Assembler *assembler;
    CodeLabel machine, statics;
    VECTOR(Trampoline) trampolines;
    Map trampoline_labels;
    size_t largest_frame, resume_count;

    const Function *function;
    Allocator allocator;
};

static inline X86Operand machine_field(const Baseline *baseline, size_t offset) {
    return (X86Operand){.kind = X86_GLOBAL, .label = baseline->machine, .number = (int64_t)offset};
}

// runtime.c

// A slow path is written where it is needed, and placed out of line.
typedef struct {
    CodeLabel entry, back;
    SectionName section;
} SlowPath;

SlowPath slow_path_new(Baseline *baseline);
void slow_path_begin(Baseline *baseline, SlowPath *path);
void slow_path_end(Baseline *baseline, const SlowPath *path); // `back` is bound here

// Calls a RuntimeFunction (backend/runtime/machine.h), which may collect, and leaves its result in
// RAX. `first` must not be R11, nor `second` R10.
void call_runtime(Baseline *baseline, const char *function, X86Operand first, X86Operand second,
                  Word third);

// Takes the result from RAX.
void define_result(Baseline *baseline, const IrInstruction *instruction, bool is_small);

// Ends the run.
void call_failure(Baseline *baseline, RunStatus status, const IrValue *site, X86Operand culprit);

void generate_trampolines(Baseline *baseline);

// objects.c

// Sets the flags, and returns the condition under which the value passes.
ConditionCode generate_test(Baseline *baseline, IrValue *value, const Test *test);
void generate_expect(Baseline *baseline, IrValue *value, const Test *test, const IrValue *site);
void generate_allocate(Baseline *baseline, const IrInstruction *allocate);
void generate_store(Baseline *baseline, const IrInstruction *store);
void generate_fill(Baseline *baseline, const IrInstruction *fill);

// arithmetic.c

// For an OP_COMPUTE that compares. Like generate_test.
ConditionCode generate_comparison(Baseline *baseline, const IrInstruction *comparison);

// For any other OP_COMPUTE.
void generate_arithmetic(Baseline *baseline, const IrInstruction *instruction);
void generate_primitive(Baseline *baseline, const IrInstruction *call);
