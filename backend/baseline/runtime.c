// Slow paths, and calls of the runtime.
//
// A call is short, since one trampoline serves all that have the same function and live registers.
#include "backend/baseline/generator.h"

SlowPath slow_path_new(Baseline *baseline) {
    return (SlowPath){.entry = x86_label(baseline->assembler, NULL),
                      .back = x86_label(baseline->assembler, NULL)};
}

void slow_path_begin(Baseline *baseline, SlowPath *path) {
    path->section = x86_section(baseline->assembler, SECTION_SLOW_PATHS);
    x86_bind(baseline->assembler, path->entry);
}

void slow_path_end(Baseline *baseline, const SlowPath *path) {
    x86_jump_if(baseline->assembler, CC_ALWAYS, path->back);
    x86_section(baseline->assembler, path->section);
    x86_bind(baseline->assembler, path->back);
}

static void call_trampoline(Baseline *baseline, const char *function, unsigned saved) {
    Arena *arena = baseline->unit->arena;
    const uintptr_t key[] = {(uintptr_t)function, saved};
    uintptr_t label = (uintptr_t)map_get_bytes(&baseline->trampoline_labels, key, sizeof key);
    if (!label) {
        label = x86_label(baseline->assembler, NULL);
        map_put_bytes(arena, &baseline->trampoline_labels, key, sizeof key, (void *)label);
        PUSH(arena, &baseline->trampolines, (Trampoline){function, saved, (CodeLabel)label});
    }
    x86_call(baseline->assembler, x86_address((CodeLabel)label, 0));
}

static void pass(Assembler *assembler, X86Operand first, X86Operand second, Word third) {
    x86_load(assembler, R10, first);
    x86_load(assembler, R11, second);
    x86_load(assembler, RAX, x86_immediate((int64_t)third));
}

void call_runtime(Baseline *baseline, const char *function, X86Operand first, X86Operand second,
                  Word third) {
    Assembler *assembler = baseline->assembler;
    unsigned saved = 0;
    for (Register reg = 0; reg < NO_REGISTER; reg++) {
        saved |= (unsigned)(baseline->allocator.registers[reg] != NULL) << reg;
    }
    int64_t frame_bytes = slot_operand(baseline->allocator.height).number;
    pass(assembler, first, second, third);
    x86_lea(assembler, TOP_REGISTER, TOP_REGISTER, frame_bytes);
    call_trampoline(baseline, function, saved);
    x86_lea(assembler, TOP_REGISTER, TOP_REGISTER, -frame_bytes);
}

void define_result(Baseline *baseline, const IrInstruction *instruction, X86Operand source,
                   bool is_small) {
    IrValue *result = instruction->results.items[0];
    x86_load(baseline->assembler, allocator_define(&baseline->allocator, result), source);
    allocator_learn(&baseline->allocator, result, NULL, is_small);
}

void call_failure(Baseline *baseline, RunStatus status, const IrValue *site, X86Operand culprit) {
    pass(baseline->assembler, culprit, allocator_find(&baseline->allocator, site), status);
    call_trampoline(baseline, "elam_fail", 0);
}

// Returns how many there are.
static int move_saved(Assembler *assembler, unsigned saved, bool is_restoring) {
    int count = 0;
    for (Register reg = 0; reg < NO_REGISTER; reg++) {
        if (saved >> reg & 1) {
            X86Operand places[] = {slot_operand(count++), x86_register(reg)};
            x86_move(assembler, places[is_restoring], places[!is_restoring]);
        }
    }
    return count;
}

// C wants the native stack aligned to 16 bytes, and keeps RBX.
static void call_aligned(Assembler *assembler, X86Operand function) {
    x86_load(assembler, RBX, x86_register(RSP));
    x86_alu(assembler, ALU_AND, x86_register(RSP), x86_immediate(-16));
    x86_call(assembler, function);
    x86_load(assembler, RSP, x86_register(RBX));
}

static void generate_call_of_c(Assembler *assembler) {
    x86_bind(assembler, x86_label(assembler, CALL_OF_C_SYMBOL));
    x86_push(assembler, RBX);
    call_aligned(assembler, x86_register(R9));
    x86_pop(assembler, RBX);
    x86_return(assembler);
}

void generate_trampolines(Baseline *baseline) {
    Assembler *assembler = baseline->assembler;
    X86Operand next = machine_field(baseline, offsetof(Machine, heap.next));
    x86_section(assembler, SECTION_SLOW_PATHS);
    generate_call_of_c(assembler);
    x86_bind(assembler, x86_label(assembler, "elam.trampolines"));
    for (size_t i = 0; i < baseline->trampolines.count; i++) {
        Trampoline trampoline = baseline->trampolines.items[i];
        x86_bind(assembler, trampoline.label);
        int count = move_saved(assembler, trampoline.saved, false);
        x86_move(assembler, next, x86_register(NEXT_REGISTER));
        x86_load(assembler, RDI, x86_address(baseline->machine, 0));
        x86_lea(assembler, RSI, TOP_REGISTER, slot_operand(count).number);
        x86_load(assembler, RDX, x86_register(R10));
        x86_load(assembler, RCX, x86_register(R11));
        x86_load(assembler, R8, x86_register(RAX));
        const char *name = format_string(baseline->unit->arena, "%s@PLT", trampoline.function);
        call_aligned(assembler, x86_address(x86_label(assembler, name), 0));
        x86_load(assembler, NEXT_REGISTER, next);
        move_saved(assembler, trampoline.saved, true);
        x86_return(assembler);
    }
}
