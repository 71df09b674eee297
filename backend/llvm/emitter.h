// The pieces of optimized code: the calling convention, and the reading and testing of words.
//
// Every function has one type, so any call can be a tail call. It takes REGISTER_COUNT words, the
// allocation pointer and the top of the root stack, and returns the same. The two pointers thus
// stay in their registers throughout a run. No register survives a call.
#pragma once

#include <llvm-c/Core.h>

#include "backend/lower/passes.h"

typedef struct {
    Unit *unit;
    LLVMContextRef context;
    LLVMModuleRef module;
    LLVMBuilderRef builder;
    LLVMTypeRef word, pointer, code_type;
    LLVMValueRef machine, statics;
} Emitter;

typedef struct {
    LLVMValueRef next, top; // in the nursery, and on the root stack
} Pointers;

// What a call passes, or returns.
typedef struct {
    LLVMValueRef words[MOST_OPTIMIZED_ARGUMENTS];
    size_t count;
    Pointers pointers;
    bool forbids_inlining;
} Transfer;

// Functions and blocks

// Declares the symbol if that has not been done.
LLVMValueRef emit_code(const Emitter *emitter, const char *symbol);
void emit_attribute(const Emitter *emitter, LLVMValueRef function, const char *name);

// Opens the function's first block.
void emit_start(const Emitter *emitter, LLVMValueRef function);
Transfer emit_parameters(const Emitter *emitter, LLVMValueRef function, size_t count);

LLVMBasicBlockRef emit_block(const Emitter *emitter, const char *name);
void emit_at(const Emitter *emitter, LLVMBasicBlockRef block);

// Carries on if the condition holds, and is laid out for that.
void emit_guard(const Emitter *emitter, LLVMValueRef condition, LLVMBasicBlockRef otherwise);

// Calls. The code is a pointer.

Transfer emit_call(const Emitter *emitter, LLVMValueRef code, const Transfer *arguments,
                   size_t result_count);
void emit_tail_call(const Emitter *emitter, LLVMValueRef code, const Transfer *arguments);
void emit_return(const Emitter *emitter, const Transfer *results);

// Each argument is a word or a pointer, and the result is a word.
LLVMValueRef emit_call_of_c(const Emitter *emitter, const char *name, size_t count,
                            const LLVMValueRef *given);

// Calls a RuntimeFunction of backend/runtime/machine.h.
LLVMValueRef emit_runtime_call(const Emitter *emitter, const char *name, LLVMValueRef top,
                               LLVMValueRef first, LLVMValueRef second, LLVMValueRef third);

// Calls one of LLVM's intrinsics, for the type of the first argument.
LLVMValueRef emit_intrinsic(const Emitter *emitter, const char *name, size_t count,
                            LLVMValueRef *arguments);

// The culprit may be NULL.
void emit_failure(const Emitter *emitter, RunStatus status, LLVMValueRef site,
                  LLVMValueRef culprit);

// Words

LLVMValueRef emit_word(const Emitter *emitter, Word word);
LLVMValueRef emit_enum(const Emitter *emitter, unsigned value);
LLVMValueRef emit_constant(const Emitter *emitter, const IrValue *value);
LLVMValueRef emit_compare(const Emitter *emitter, LLVMIntPredicate predicate, LLVMValueRef left,
                          Word right);
LLVMValueRef emit_has_bits(const Emitter *emitter, LLVMValueRef word, Word mask, Word bits);
LLVMValueRef emit_truth(const Emitter *emitter, LLVMValueRef condition); // the integer 1 or 0

// The base is a pointer or a word, and the offset is in bytes.
LLVMValueRef emit_address(const Emitter *emitter, LLVMValueRef base, int64_t offset);
LLVMValueRef emit_offset(const Emitter *emitter, LLVMValueRef pointer, LLVMValueRef bytes);
LLVMValueRef emit_load(const Emitter *emitter, LLVMValueRef base, int64_t offset);
void emit_store(const Emitter *emitter, LLVMValueRef base, int64_t offset, LLVMValueRef value);
LLVMValueRef emit_load_pointer(const Emitter *emitter, size_t machine_offset);

static inline int64_t word_offset(size_t index) {
    return (int64_t)(index * sizeof(Word));
}

static inline int64_t argument_offset(size_t index) {
    return (int64_t)offsetof(Machine, arguments) + word_offset(index);
}

// Shapes

LLVMValueRef emit_is(const Emitter *emitter, Test test, LLVMValueRef value);
LLVMValueRef emit_member(const Emitter *emitter, LLVMValueRef value, IrValues keys);
void emit_expect(const Emitter *emitter, Test test, LLVMValueRef value, LLVMValueRef site);
