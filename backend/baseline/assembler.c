#include "backend/baseline/assembler.h"

#include <string.h>

enum { CODE_ALIGNMENT = 16, NO_REX = 0, REX = 0x40, REX_WIDE = 0x48, JUMP_BYTES = 5 };

typedef struct {
    const char *name;
    uint32_t offset;
    CodeLabel forward; // where the jump at this label goes, if there is one
    uint8_t section;
    bool is_bound, is_used;
} LabelState;

typedef enum { FIXUP_DATA, FIXUP_CALL, FIXUP_JUMP, FIXUP_BRANCH } FixupKind;

// Four bytes that are to hold the distance from their end to label + addend.
typedef struct {
    uint32_t offset;
    CodeLabel label;
    int32_t addend;
    FixupKind kind;
} Fixup;

typedef struct {
    Text bytes;
    VECTOR(Fixup) fixups;
    VECTOR(CodeLabel) symbols;
    size_t last_bound; // code before a label cannot be taken back
    CodeLabel last_label;
    size_t bound_before; // what last_bound was before last_label
} Section;

struct Assembler {
    Arena *arena;
    Section sections[SECTION_COUNT];
    SectionName current;
    VECTOR(LabelState) labels;
};

Assembler *assembler_new(Arena *arena) {
    Assembler *assembler = NEW(arena, Assembler);
    assembler->arena = arena;
    for (size_t i = 0; i < SECTION_COUNT; i++) {
        assembler->sections[i].bytes.arena = arena;
    }
    x86_label(assembler, NULL);
    return assembler;
}

static Section *here(Assembler *assembler) {
    return &assembler->sections[assembler->current];
}

SectionName x86_section(Assembler *assembler, SectionName section) {
    SectionName before = assembler->current;
    assembler->current = section;
    return before;
}

// Labels

CodeLabel x86_label(Assembler *assembler, const char *name) {
    PUSH(assembler->arena, &assembler->labels, (LabelState){.name = name});
    return (CodeLabel)assembler->labels.count - 1;
}

bool x86_is_used(const Assembler *assembler, CodeLabel label) {
    return assembler->labels.items[label].is_used;
}

// The fixup `back` places from the last, if it is of that kind and ends at `end`, and no label
// follows it.
static Fixup *fixup_ending_at(const Section *section, size_t back, size_t end, FixupKind kind) {
    if (section->fixups.count <= back || section->last_bound >= end) {
        return NULL;
    }
    Fixup *fixup = &section->fixups.items[section->fixups.count - 1 - back];
    return fixup->kind == kind && fixup->offset + 4 == end ? fixup : NULL;
}

// Removes `jmp label`, and turns `jz label; jmp other` into `jnz other`.
static void fall_through(Section *section, CodeLabel label) {
    size_t end = section->bytes.length;
    const Fixup *jump = fixup_ending_at(section, 0, end, FIXUP_JUMP);
    if (!jump) {
        return;
    }
    if (jump->label != label) {
        Fixup *branch = fixup_ending_at(section, 1, end - JUMP_BYTES, FIXUP_BRANCH);
        if (!branch || branch->label != label) {
            return;
        }
        section->bytes.bytes[branch->offset - 1] ^= 1;
        branch->label = jump->label;
    }
    section->fixups.count--;
    section->bytes.length -= JUMP_BYTES;
}

void x86_bind(Assembler *assembler, CodeLabel label) {
    Section *section = here(assembler);
    fall_through(section, label);
    LabelState *state = &assembler->labels.items[label];
    section->last_label = label;
    section->bound_before = section->last_bound;
    section->last_bound = state->offset = (uint32_t)section->bytes.length;
    state->section = (uint8_t)assembler->current;
    state->is_bound = true;
    if (state->name) {
        PUSH(assembler->arena, &section->symbols, label);
    }
}

// Jump threading: a label at `jmp target` becomes another name for the target. Returns whether
// nothing else reaches that jump. Only symbols start loops, so leaving them out rules out a cycle.
static bool thread_jump(Assembler *assembler, CodeLabel target) {
    Section *section = here(assembler);
    LabelState *labels = assembler->labels.items;
    size_t end = section->bytes.length;
    if (!section->last_label || section->last_bound != end || labels[section->last_label].name ||
        labels[target].name) {
        return false;
    }
    labels[section->last_label].forward = target;
    section->last_label = 0;
    section->last_bound = section->bound_before;
    return fixup_ending_at(section, 0, end, FIXUP_JUMP);
}

// Follows threaded jumps, and shortens the way for the next time.
static CodeLabel final_target(LabelState *labels, CodeLabel label) {
    CodeLabel last = label;
    while (labels[last].forward) {
        last = labels[last].forward;
    }
    while (label != last) {
        CodeLabel next = labels[label].forward;
        labels[label].forward = last;
        label = next;
    }
    return last;
}

// Encoding

static void put(Assembler *assembler, int64_t number, size_t bytes) {
    text_add_bytes(&here(assembler)->bytes, (const char *)&number, bytes);
}

static void put_distance(Assembler *assembler, X86Operand target, FixupKind kind) {
    Section *section = here(assembler);
    PUSH(assembler->arena, &section->fixups,
         (Fixup){(uint32_t)section->bytes.length, target.label, (int32_t)target.number, kind});
    assembler->labels.items[target.label].is_used = true;
    put(assembler, 0, 4);
}

static bool fits_byte(int64_t number) {
    return number == (int8_t)number;
}

// An opcode of one or two bytes, with a register (or more of the opcode) and another operand. No
// immediate may follow an X86_GLOBAL, whose distance counts from the end of the instruction.
static void encode(Assembler *assembler, int rex, int opcode, unsigned reg, X86Operand operand) {
    unsigned base = operand.kind == X86_GLOBAL ? RBP : operand.base;
    int prefix = rex | (int)((reg >> 3) << 2 | base >> 3);
    put(assembler, prefix | REX, prefix != NO_REX);
    if (opcode > 0xFF) {
        put(assembler, opcode >> 8, 1);
    }
    put(assembler, opcode, 1);
    unsigned fields = (reg & 7) << 3 | (base & 7);
    if (operand.kind == X86_REGISTER) {
        put(assembler, 0xC0 | fields, 1);
    } else if (operand.kind == X86_GLOBAL) {
        put(assembler, fields, 1);
        put_distance(assembler, operand, FIXUP_DATA);
    } else {
        bool is_near = fits_byte(operand.number);
        put(assembler, (is_near ? 0x40 : 0x80) | fields, 1);
        put(assembler, 0x24, (base & 7) == RSP); // this base needs an index byte
        put(assembler, operand.number, is_near ? 1 : 4);
    }
}

// An opcode whose low bits are a register.
static void encode_short(Assembler *assembler, int rex, int opcode, Register reg) {
    rex |= (int)reg >> 3;
    put(assembler, rex, rex != REX);
    put(assembler, opcode | (reg & 7), 1);
}

void x86_align(Assembler *assembler) {
    Text *bytes = &here(assembler)->bytes;
    text_repeat(bytes, (char)0xCC, -bytes->length % CODE_ALIGNMENT);
}

// Instructions

void x86_load(Assembler *assembler, Register to, X86Operand from) {
    if (from.kind == X86_ADDRESS) {
        from.kind = X86_GLOBAL;
        encode(assembler, REX_WIDE, 0x8D, to, from);
    } else if (from.kind == X86_IMMEDIATE) {
        bool is_wide = from.number != (uint32_t)from.number;
        encode_short(assembler, is_wide ? REX_WIDE : REX, 0xB8, to);
        put(assembler, from.number, is_wide ? 8 : 4);
    } else if (from.kind != X86_REGISTER || from.base != to) {
        encode(assembler, REX_WIDE, 0x8B, to, from);
    }
}

static Register in_register(Assembler *assembler, X86Operand operand) {
    if (operand.kind == X86_REGISTER) {
        return operand.base;
    }
    x86_load(assembler, R11, operand);
    return R11;
}

void x86_move(Assembler *assembler, X86Operand to, X86Operand from) {
    if (to.kind == X86_REGISTER) {
        x86_load(assembler, to.base, from);
    } else if (to.kind == X86_MEMORY && x86_is_short(from)) {
        encode(assembler, REX_WIDE, 0xC7, 0, to);
        put(assembler, from.number, 4);
    } else {
        encode(assembler, REX_WIDE, 0x89, in_register(assembler, from), to);
    }
}

void x86_lea(Assembler *assembler, Register to, Register base, int64_t offset) {
    if (offset != 0 || to != base) {
        encode(assembler, REX_WIDE, 0x8D, to, x86_memory(base, offset));
    }
}

void x86_alu(Assembler *assembler, AluOp op, X86Operand to, X86Operand from) {
    if (x86_is_short(from)) {
        encode(assembler, REX_WIDE, fits_byte(from.number) ? 0x83 : 0x81, op, to);
        put(assembler, from.number, fits_byte(from.number) ? 1 : 4);
    } else if (from.kind == X86_MEMORY || from.kind == X86_GLOBAL) {
        encode(assembler, REX_WIDE, (int)op << 3 | 3, to.base, from);
    } else {
        encode(assembler, REX_WIDE, (int)op << 3 | 1, in_register(assembler, from), to);
    }
}

void x86_multiply(Assembler *assembler, Register to, Register left, X86Operand from) {
    if (x86_is_short(from)) {
        encode(assembler, REX_WIDE, 0x69, to, x86_register(left));
        put(assembler, from.number, 4);
        return;
    }
    Register right = in_register(assembler, from);
    x86_load(assembler, to, x86_register(right == to ? right : left));
    encode(assembler, REX_WIDE, 0x0FAF, to, x86_register(right == to ? left : right));
}

void x86_shift(Assembler *assembler, ShiftOp op, Register target, X86Operand count) {
    bool is_constant = count.kind == X86_IMMEDIATE;
    encode(assembler, REX_WIDE, is_constant ? 0xC1 : 0xD3, op, x86_register(target));
    put(assembler, count.number, is_constant);
}

void x86_unary(Assembler *assembler, UnaryOp op, Register operand) {
    if (op == UNARY_DIVIDE) {
        encode_short(assembler, REX_WIDE, 0x99, RAX); // cqo
    }
    encode(assembler, REX_WIDE, 0xF7, op, x86_register(operand));
}

void x86_test_byte(Assembler *assembler, X86Operand operand, uint8_t mask) {
    encode(assembler, REX, 0xF6, 0, operand);
    put(assembler, mask, 1);
}

void x86_compare_byte(Assembler *assembler, X86Operand operand, uint8_t byte) {
    encode(assembler, REX, 0x80, ALU_CMP, operand);
    put(assembler, byte, 1);
}

void x86_set(Assembler *assembler, ConditionCode condition) {
    x86_load(assembler, RAX, x86_immediate(0));
    encode(assembler, REX, 0x0F90 | (int)condition, 0, x86_register(RAX));
}

void x86_jump_if(Assembler *assembler, ConditionCode condition, CodeLabel label) {
    if (condition == CC_ALWAYS && thread_jump(assembler, label)) {
        assembler->labels.items[label].is_used = true;
        return;
    }
    if (condition == CC_ALWAYS) {
        put(assembler, 0xE9, 1);
    } else {
        put(assembler, 0x0F, 1);
        put(assembler, 0x80 | condition, 1);
    }
    put_distance(assembler, x86_address(label, 0),
                 condition == CC_ALWAYS ? FIXUP_JUMP : FIXUP_BRANCH);
}

void x86_jump(Assembler *assembler, X86Operand target) {
    if (target.kind == X86_ADDRESS) {
        x86_jump_if(assembler, CC_ALWAYS, target.label);
    } else {
        encode(assembler, NO_REX, 0xFF, 4, target);
    }
}

// An entry is the distance from its own end.
void x86_jump_by_table(Assembler *assembler, size_t count, const CodeLabel *labels) {
    CodeLabel table = x86_label(assembler, NULL);
    x86_load(assembler, RDX, x86_address(table, 0));
    put(assembler, 0x0482548D48, 5);                             // lea rdx, [rdx + 4 * rax + 4]
    encode(assembler, REX_WIDE, 0x63, RAX, x86_memory(RDX, -4)); // movsxd
    x86_alu(assembler, ALU_ADD, x86_register(RAX), x86_register(RDX));
    x86_jump(assembler, x86_register(RAX));
    SectionName section = x86_section(assembler, SECTION_TABLES);
    x86_bind(assembler, table);
    for (size_t i = 0; i < count; i++) {
        put_distance(assembler, x86_address(labels[i], 0), FIXUP_DATA);
    }
    x86_section(assembler, section);
}

void x86_call(Assembler *assembler, X86Operand target) {
    if (target.kind == X86_ADDRESS) {
        put(assembler, 0xE8, 1);
        put_distance(assembler, target, FIXUP_CALL);
    } else {
        encode(assembler, NO_REX, 0xFF, 2, target);
    }
}

void x86_return(Assembler *assembler) {
    put(assembler, 0xC3, 1);
}

void x86_push(Assembler *assembler, Register source) {
    encode_short(assembler, REX, 0x50, source);
}

void x86_pop(Assembler *assembler, Register target) {
    encode_short(assembler, REX, 0x58, target);
}

// Printing

static void print_bytes(Text *text, const char *bytes, size_t first, size_t end) {
    enum { BYTES_PER_LINE = 256 };
    for (size_t start = first; start < end; start += BYTES_PER_LINE) {
        char line[4 * BYTES_PER_LINE];
        size_t length = 0;
        for (size_t i = start; i < end && i < start + BYTES_PER_LINE; i++) {
            uint8_t byte = (uint8_t)bytes[i];
            if (byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\') {
                line[length++] = (char)byte;
                continue;
            }
            line[length++] = '\\';
            for (int shift = 6; shift >= 0; shift -= 3) {
                line[length++] = (char)('0' + (byte >> shift & 7));
            }
        }
        text_add(text, ".ascii \"");
        text_add_bytes(text, line, length);
        text_add(text, "\"\n");
    }
}

// `starts` has where each section begins.
static void print_section(const Assembler *assembler, size_t index, const size_t *starts,
                          Text *text) {
    const Section *section = &assembler->sections[index];
    LabelState *labels = assembler->labels.items;
    char *bytes = section->bytes.bytes;
    size_t printed = 0;
    size_t symbol = 0;
    for (size_t i = 0; i <= section->fixups.count; i++) {
        const Fixup *fixup = i < section->fixups.count ? &section->fixups.items[i] : NULL;
        if (fixup && labels[fixup->label].is_bound) {
            LabelState label = labels[final_target(labels, fixup->label)];
            size_t target = starts[label.section] + label.offset;
            int32_t distance = (int32_t)(target - (starts[index] + fixup->offset + 4));
            memcpy(bytes + fixup->offset, &distance, sizeof distance);
            continue;
        }
        // Only a mnemonic can call through the PLT, and it has the opcode in it.
        bool is_call = fixup && fixup->kind == FIXUP_CALL;
        size_t end = fixup ? fixup->offset - is_call : section->bytes.length;
        for (; symbol < section->symbols.count; symbol++) {
            LabelState label = labels[section->symbols.items[symbol]];
            if (label.offset > end) {
                break;
            }
            print_bytes(text, bytes, printed, label.offset);
            text_format(text, "%s:\n", label.name);
            printed = label.offset;
        }
        print_bytes(text, bytes, printed, end);
        if (fixup) {
            text_format(text, is_call ? "call %s\n" : ".long %s-.%+d\n", labels[fixup->label].name,
                        fixup->addend - 4);
            printed = fixup->offset + 4;
        }
    }
}

void assembler_print(const Assembler *assembler, Text *text) {
    size_t starts[SECTION_COUNT] = {0};
    for (size_t i = 1; i < SECTION_COUNT; i++) {
        starts[i] = starts[i - 1] + assembler->sections[i - 1].bytes.length;
    }
    text_format(text, ".text\n.balign %d\n", CODE_ALIGNMENT);
    for (size_t i = 0; i < SECTION_COUNT; i++) {
        print_section(assembler, i, starts, text);
    }
}
