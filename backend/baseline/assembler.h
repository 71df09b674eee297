// The few x86-64 instructions that the baseline compiler needs, and its labels.
//
// The result goes to LLVM as assembly text in which the instructions are already bytes. LLVM then
// has only the symbols to resolve, which is many times faster than assembling mnemonics.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "support/text.h"
#include "support/vector.h"

// ORDERED: by their encoding.
typedef enum {
    RAX,
    RCX,
    RDX,
    RBX,
    RSP,
    RBP,
    RSI,
    RDI,
    R8,
    R9,
    R10,
    R11,
    R12,
    R13,
    R14,
    R15,
    NO_REGISTER
} Register;

// The values are the encodings, in which the low bit negates.
typedef enum {
    CC_OVERFLOW = 0x0,
    CC_NOT_BELOW = 0x3,
    CC_EQUAL = 0x4,
    CC_NOT_EQUAL = 0x5,
    CC_NOT_ABOVE = 0x6,
    CC_ABOVE = 0x7,
    CC_LESS = 0xC,
    CC_NOT_LESS = 0xD,
    CC_NOT_GREATER = 0xE,
    CC_GREATER = 0xF,
    CC_ALWAYS = 0x10,
} ConditionCode;

// The values are the encodings here too.
typedef enum { ALU_ADD = 0, ALU_OR = 1, ALU_AND = 4, ALU_SUB = 5, ALU_XOR = 6, ALU_CMP = 7 } AluOp;
typedef enum { SHIFT_LEFT = 4, SHIFT_RIGHT = 5, SHIFT_SIGNED = 7 } ShiftOp;
typedef enum { UNARY_NEGATE = 3, UNARY_MULTIPLY = 5, UNARY_DIVIDE = 7 } UnaryOp;

typedef uint32_t CodeLabel; // 0 is no label

typedef enum {
    X86_REGISTER,  // base
    X86_MEMORY,    // at base + number
    X86_GLOBAL,    // at label + number
    X86_IMMEDIATE, // number
    X86_ADDRESS,   // label + number
} X86OperandKind;

typedef struct {
    X86OperandKind kind;
    union {
        Register base;
        CodeLabel label;
    };
    int64_t number;
} X86Operand;

// Code that seldom runs is kept apart from the rest.
typedef enum {
    SECTION_HOT,
    SECTION_GENERAL, // of functions that also have a speculative copy
    SECTION_FAILURES,
    SECTION_SLOW_PATHS,
    SECTION_TABLES,
    SECTION_COUNT
} SectionName;

typedef struct Assembler Assembler;

Assembler *assembler_new(Arena *arena);
void assembler_print(const Assembler *assembler, Text *text);

// Returns the section that was current.
SectionName x86_section(Assembler *assembler, SectionName section);

// A label with a name is a symbol, which may be defined elsewhere.
CodeLabel x86_label(Assembler *assembler, const char *name);
void x86_bind(Assembler *assembler, CodeLabel label);
bool x86_is_used(const Assembler *assembler, CodeLabel label);
void x86_align(Assembler *assembler);

static inline X86Operand x86_register(Register base) {
    return (X86Operand){.kind = X86_REGISTER, .base = base};
}

static inline X86Operand x86_memory(Register base, int64_t offset) {
    return (X86Operand){.kind = X86_MEMORY, .base = base, .number = offset};
}

static inline X86Operand x86_global(CodeLabel label, int64_t offset) {
    return (X86Operand){.kind = X86_GLOBAL, .label = label, .number = offset};
}

static inline X86Operand x86_immediate(int64_t number) {
    return (X86Operand){.kind = X86_IMMEDIATE, .number = number};
}

static inline X86Operand x86_address(CodeLabel label, int64_t offset) {
    return (X86Operand){.kind = X86_ADDRESS, .label = label, .number = offset};
}

// Whether an instruction can hold it as an immediate.
static inline bool x86_is_short(X86Operand operand) {
    return operand.kind == X86_IMMEDIATE && operand.number == (int32_t)operand.number;
}

// These take any operands, may overwrite R11, and keep the flags.
void x86_move(Assembler *assembler, X86Operand to, X86Operand from);
void x86_load(Assembler *assembler, Register to, X86Operand from);

void x86_lea(Assembler *assembler, Register to, Register base, int64_t offset);

// These may overwrite R11 if `from` is a constant that is not short.
void x86_alu(Assembler *assembler, AluOp op, X86Operand to, X86Operand from);
void x86_multiply(Assembler *assembler, Register to, Register left, X86Operand from);

// The count is an immediate, or RCX.
void x86_shift(Assembler *assembler, ShiftOp op, Register target, X86Operand count);

// A product is left in RDX and RAX. A quotient of RAX is left in RAX, and the remainder in RDX.
void x86_unary(Assembler *assembler, UnaryOp op, Register operand);

// On the operand's low byte.
void x86_test_byte(Assembler *assembler, X86Operand operand, uint8_t mask);
void x86_compare_byte(Assembler *assembler, X86Operand operand, uint8_t byte);

// Sets RAX to 1 if the condition holds, and otherwise to 0.
void x86_set(Assembler *assembler, ConditionCode condition);

// A jump to the label that is bound next takes no code.
void x86_jump_if(Assembler *assembler, ConditionCode condition, CodeLabel label);
void x86_jump(Assembler *assembler, X86Operand target);

// To the label whose index is in RAX. It overwrites RDX.
void x86_jump_by_table(Assembler *assembler, size_t count, const CodeLabel *labels);

void x86_call(Assembler *assembler, X86Operand target);
void x86_return(Assembler *assembler);
void x86_push(Assembler *assembler, Register source);
void x86_pop(Assembler *assembler, Register target);
