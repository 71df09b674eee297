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

// The speculative copy of a function is written first, and then the general one (speculation.c).
typedef struct {
    bool is_on;
    VECTOR(CodeLabel) exits; // the start of each OP_COMPUTE in the general copy
    size_t bound;            // how many of those the general copy has reached
} Speculation;

struct Baseline {
    Unit *unit;
    Assembler *assembler;
    CodeLabel machine, statics;
    VECTOR(Trampoline) trampolines;
    Map trampoline_labels;
    size_t largest_frame, resume_count;

    const Function *function;
    Allocator allocator;
    Speculation speculation;
};

static inline X86Operand machine_field(const Baseline *baseline, size_t offset) {
    return x86_global(baseline->machine, (int64_t)offset);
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

void define_result(Baseline *baseline, const IrInstruction *instruction, X86Operand source,
                   bool is_small);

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

// cases.c

typedef struct {
    Word word;
    CodeLabel label;
} CaseKey;

typedef VECTOR(CaseKey) CaseKeys;

void add_keys(Baseline *baseline, CaseKeys *keys, const IrInstruction *member, CodeLabel label);

// Jumps to the label of the first key that the value is, with the zero flag set.
void generate_dispatch(Baseline *baseline, Register value, CaseKeys keys, CodeLabel otherwise);

// For an OP_MEMBER. Like generate_test.
ConditionCode generate_member(Baseline *baseline, const IrInstruction *member);

// speculation.c

bool is_worth_speculating(Unit *unit, const Function *function);

// Comes before each OP_COMPUTE, also one that is fused.
void begin_compute(Baseline *baseline, const IrInstruction *compute);

// arithmetic.c

// For an OP_COMPUTE that compares. Like generate_test.
ConditionCode generate_comparison(Baseline *baseline, const IrInstruction *comparison);

// For any other OP_COMPUTE.
void generate_arithmetic(Baseline *baseline, const IrInstruction *instruction);
void generate_primitive(Baseline *baseline, const IrInstruction *call);
