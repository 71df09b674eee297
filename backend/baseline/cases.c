// A jump to one of many labels, by which of some constant words a value is.
//
// Atoms are not numbered densely, so the jump table is indexed by a hash of the word. Each entry
// leads to comparisons with the few keys that have that hash.
#include "backend/baseline/generator.h"

#include <assert.h>

// Up to this many comparisons are faster than the table.
enum { MOST_COMPARED = 5 };

// 2⁶⁴ divided by the golden ratio, which spreads evenly spaced keys best.
static const Word MULTIPLIER = 0x9E3779B97F4A7C15;

static void compare_each(Assembler *assembler, Register value, CaseKeys keys, CodeLabel otherwise) {
    for (size_t i = 0; i < keys.count; i++) {
        x86_alu(assembler, ALU_CMP, x86_register(value),
                x86_immediate((int64_t)keys.items[i].word));
        x86_jump_if(assembler, CC_EQUAL, keys.items[i].label);
    }
    x86_jump_if(assembler, CC_ALWAYS, otherwise);
}

void generate_dispatch(Baseline *baseline, Register value, CaseKeys keys, CodeLabel otherwise) {
    Assembler *assembler = baseline->assembler;
    Arena *arena = baseline->allocator.arena;
    if (keys.count <= MOST_COMPARED) {
        compare_each(assembler, value, keys, otherwise);
        return;
    }
    int shift = __builtin_clzll(2 * keys.count - 1);
    size_t size = (size_t)1 << (64 - shift);
    CaseKeys *buckets = NEW_ARRAY(arena, CaseKeys, size);
    for (size_t i = 0; i < keys.count; i++) {
        PUSH(arena, &buckets[keys.items[i].word * MULTIPLIER >> shift], keys.items[i]);
    }
    CodeLabel *labels = NEW_ARRAY(arena, CodeLabel, size);
    for (size_t i = 0; i < size; i++) {
        labels[i] = buckets[i].count ? x86_label(assembler, NULL) : otherwise;
    }
    x86_multiply(assembler, RAX, value, x86_immediate((int64_t)MULTIPLIER));
    x86_shift(assembler, SHIFT_RIGHT, RAX, x86_immediate(shift));
    x86_jump_by_table(assembler, size, labels);
    for (size_t i = 0; i < size; i++) {
        if (buckets[i].count) {
            x86_bind(assembler, labels[i]);
            compare_each(assembler, value, buckets[i], otherwise);
        }
    }
}

void add_keys(Baseline *baseline, CaseKeys *keys, const IrInstruction *member, CodeLabel label) {
    for (size_t i = 1; i < member->operands.count; i++) {
        PUSH(baseline->allocator.arena, keys, (CaseKey){member->operands.items[i]->word, label});
    }
}

ConditionCode generate_member(Baseline *baseline, const IrInstruction *member) {
    Assembler *assembler = baseline->assembler;
    Register value = allocator_use(&baseline->allocator, member->operands.items[0], R10);
    CodeLabel done = x86_label(assembler, NULL);
    CodeLabel last = x86_label(assembler, NULL);
    CaseKeys keys = {0};
    add_keys(baseline, &keys, member, done);
    assert(keys.count > 0);
    Word last_key = POP(&keys).word;
    generate_dispatch(baseline, value, keys, last);
    x86_bind(assembler, last);
    x86_alu(assembler, ALU_CMP, x86_register(value), x86_immediate((int64_t)last_key));
    x86_bind(assembler, done);
    return CC_EQUAL;
}
