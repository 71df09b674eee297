// Tests of shapes, allocation, and the filling of holes.
#include "backend/baseline/generator.h"

static void test_tag(Assembler *assembler, Register value, int tag) {
    x86_lea(assembler, RAX, value, -tag);
    x86_test_byte(assembler, x86_register(RAX), TAG_MASK);
}

// Sets the zero flag if the value passes. It may instead jump to `failed` with that flag clear, or
// to `passed` with it set.
static void test_shape(Assembler *assembler, Register value, Test test, CodeLabel passed,
                       CodeLabel failed) {
    bool is_tuple = test.kind == SHAPE_TUPLE;
    if (test.kind == SHAPE_NAMED_ATOM || (is_tuple && test.word == 0)) {
        Word word = is_tuple ? MARK_UNIT : test.word;
        x86_alu(assembler, ALU_CMP, x86_register(value), x86_immediate((int64_t)word));
        return;
    }
    if (test.kind == SHAPE_FUNCTION || (is_tuple && test.word == 2)) {
        test_tag(assembler, value, is_tuple ? TAG_PAIR : TAG_FUNCTION);
        return;
    }
    if (test.kind == SHAPE_ATOM) {
        x86_compare_byte(assembler, x86_register(value), MARK_ATOM);
        return;
    }
    if (test.kind == SHAPE_INTEGER) {
        x86_test_byte(assembler, x86_register(value), 1);
        x86_jump_if(assembler, CC_EQUAL, passed);
    }
    test_tag(assembler, value, TAG_BOXED);
    x86_jump_if(assembler, CC_NOT_EQUAL, failed);
    X86Operand header = x86_memory(value, -TAG_BOXED);
    if (is_tuple) {
        Word wanted = marked_word(MARK_TUPLE, (int64_t)test.word);
        x86_alu(assembler, ALU_CMP, header, x86_immediate((int64_t)wanted));
    } else if (test.kind == SHAPE_THUNK) {
        x86_test_byte(assembler, header, 1);
    } else {
        x86_compare_byte(assembler, header, MARK_INTEGER);
    }
}

static bool is_sure_to_pass(const IrValue *value, const Test *test) {
    const Test *passed = value->home.passed;
    return (test->kind == SHAPE_INTEGER && is_known_small(value)) ||
           (passed && passed->kind == test->kind && passed->word == test->word);
}

ConditionCode generate_test(Baseline *baseline, IrValue *value, const Test *test) {
    Register reg = allocator_use(&baseline->allocator, value, R10);
    CodeLabel done = x86_label(baseline->assembler, NULL);
    test_shape(baseline->assembler, reg, *test, done, done);
    x86_bind(baseline->assembler, done);
    return CC_EQUAL;
}

void generate_expect(Baseline *baseline, IrValue *value, const Test *test, const IrValue *site) {
    Assembler *assembler = baseline->assembler;
    if (is_sure_to_pass(value, test)) {
        return;
    }
    Register reg = allocator_use(&baseline->allocator, value, R10);
    SlowPath path = slow_path_new(baseline);
    test_shape(assembler, reg, *test, path.back, path.entry);
    x86_jump_if(assembler, CC_NOT_EQUAL, path.entry);
    x86_bind(assembler, path.back);
    slow_path_begin(baseline, &path);
    call_failure(baseline, RUN_WRONG, site, x86_register(reg));
    x86_section(assembler, path.section);
    allocator_learn(&baseline->allocator, value, test, false);
}

// One look at the limit leaves room for NURSERY_SLACK_WORDS.
static void reserve(Baseline *baseline, size_t words) {
    Allocator *allocator = &baseline->allocator;
    X86Operand wanted = x86_immediate((int64_t)words);
    if (words > NURSERY_SLACK_WORDS) {
        call_runtime(baseline, "elam_reserve", wanted, wanted, 0);
        allocator_set_room(allocator, words);
    } else if (words > allocator->room) {
        SlowPath path = slow_path_new(baseline);
        x86_alu(baseline->assembler, ALU_CMP, x86_register(NEXT_REGISTER),
                machine_field(baseline, offsetof(Machine, heap.limit)));
        x86_jump_if(baseline->assembler, CC_NOT_BELOW, path.entry);
        slow_path_begin(baseline, &path);
        call_runtime(baseline, "elam_reserve", wanted, x86_register(R11), 0);
        slow_path_end(baseline, &path);
        allocator_set_room(allocator, NURSERY_SLACK_WORDS);
    }
    allocator_set_room(allocator, allocator->room - words);
}

void generate_allocate(Baseline *baseline, const IrInstruction *allocate) {
    Assembler *assembler = baseline->assembler;
    Allocator *allocator = &baseline->allocator;
    IrValues words = allocate->operands;
    reserve(baseline, words.count);
    mark_objects(allocate);
    for (size_t i = 0; i < words.count; i++) {
        bool is_link = words.items[i]->marker == allocate;
        if (is_link) {
            x86_lea(assembler, RAX, NEXT_REGISTER, (int64_t)words.items[i]->word);
        }
        x86_move(assembler, x86_memory(NEXT_REGISTER, (int64_t)(i * sizeof(Word))),
                 is_link ? x86_register(RAX) : allocator_find(allocator, words.items[i]));
    }
    allocator_drop(allocator, allocate->dying);
    for (size_t i = 0; i < allocate->results.count; i++) {
        IrValue *object = allocate->results.items[i];
        Register reg = allocator_define(allocator, object);
        x86_lea(assembler, reg, NEXT_REGISTER, (int64_t)object->word);
    }
    x86_lea(assembler, NEXT_REGISTER, NEXT_REGISTER, (int64_t)(words.count * sizeof(Word)));
}

void generate_store(Baseline *baseline, const IrInstruction *store) {
    Allocator *allocator = &baseline->allocator;
    Register object = allocator_use(allocator, store->operands.items[0], R10);
    x86_move(baseline->assembler, x86_memory(object, store->offset),
             allocator_find(allocator, store->operands.items[1]));
    allocator_drop(allocator, store->dying);
}

// The collector must be told of a hole that is not in the nursery.
void generate_fill(Baseline *baseline, const IrInstruction *fill) {
    Assembler *assembler = baseline->assembler;
    Allocator *allocator = &baseline->allocator;
    IrValue *const *operands = fill->operands.items;
    X86Operand value = allocator_find(allocator, operands[2]);
    X86Operand offset = allocator_find(allocator, operands[1]);
    Register object = allocator_use(allocator, operands[0], R10);
    if (x86_is_short(offset)) {
        x86_lea(assembler, R10, object, offset.number - TAG_PAIR);
    } else {
        x86_lea(assembler, R10, object, -TAG_PAIR);
        x86_alu(assembler, ALU_ADD, x86_register(R10), offset);
    }
    x86_move(assembler, x86_memory(R10, 0), value);

    SlowPath path = slow_path_new(baseline);
    x86_load(assembler, RAX, x86_register(R10));
    x86_alu(assembler, ALU_SUB, x86_register(RAX),
            machine_field(baseline, offsetof(Machine, heap.nursery.start)));
    x86_alu(assembler, ALU_CMP, x86_register(RAX),
            machine_field(baseline, offsetof(Machine, heap.nursery.size)));
    x86_jump_if(assembler, CC_NOT_BELOW, path.entry);
    allocator_drop(allocator, fill->dying);
    slow_path_begin(baseline, &path);
    call_runtime(baseline, "elam_fill", x86_register(R10), value, 0);
    slow_path_end(baseline, &path);
}
