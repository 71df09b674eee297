// Calls, branches and functions.
//
// A condition is compiled to jumps, also when it is itself an `if`, as for `and` and `or`. So an
// instruction whose result only decides the next one is left to that one: it is "fused". So is
// the load of a callee's code, since a call can read its target from memory.
#include "backend/baseline/generator.h"

#include "support/guard.h"

// What OP_YIELD does: it goes to `yes`, or for a condition, to `no` if the value is 0.
typedef struct {
    Join *join;
    CodeLabel yes, no;
    const IrValue *site; // of the condition
} Target;

static const Test IS_INTEGER = {.kind = SHAPE_INTEGER};

static void generate_body(Baseline *baseline, const IrBody *body, const Target *target);

// Lets optimized code enter here.
static const ResumePoint *add_resume_point(Baseline *baseline) {
    if (!is_optimized(baseline->function)) {
        return NULL;
    }
    Arena *arena = baseline->unit->arena;
    Allocator *allocator = &baseline->allocator;
    allocator_spill_all(allocator);
    allocator_make_moves(allocator);
    ResumePoint *point = NEW(arena, ResumePoint);
    point->symbol =
        format_string(arena, "%s.resume%zu", baseline->function->symbol, baseline->resume_count++);
    values_append(baseline->unit, &point->slots, (size_t)allocator->height, allocator->slots);
    x86_bind(baseline->assembler, x86_label(baseline->assembler, point->symbol));
    return point;
}

// Calls

// Arguments past the registers become the first slots of the callee's frame.
static void pass_values(Baseline *baseline, const X86Operand *sources, size_t count, int frame) {
    for (size_t i = 0; i < count; i++) {
        allocator_add_move(&baseline->allocator,
                           i < REGISTER_COUNT ? x86_register(ARGUMENT_REGISTERS[i])
                                              : slot_operand(frame + (int)i - REGISTER_COUNT),
                           sources[i]);
    }
    allocator_make_moves(&baseline->allocator);
    size_t words = (size_t)frame + count;
    baseline->largest_frame = words > baseline->largest_frame ? words : baseline->largest_frame;
}

static X86Operand *find_operands(Allocator *allocator, const IrInstruction *instruction) {
    X86Operand *sources = NEW_ARRAY(allocator->arena, X86Operand, instruction->operands.count);
    for (size_t i = 0; i < instruction->operands.count; i++) {
        sources[i] = allocator_find(allocator, instruction->operands.items[i]);
    }
    return sources;
}

// Whether the instruction only loads the code that `next` calls.
static bool loads_callee(const IrInstruction *instruction, const IrInstruction *next) {
    if (instruction->opcode != OP_LOAD || !is_call(next)) {
        return false;
    }
    const IrValue *code = instruction->results.items[0];
    size_t uses = 0;
    bool dies = false;
    for (size_t i = 0; i < next->operands.count; i++) {
        uses += next->operands.items[i] == code;
    }
    for (size_t i = 0; i < next->dying.count; i++) {
        dies |= next->dying.items[i] == code;
    }
    return next->operands.items[0] == code && uses == 1 && dies;
}

// A register that has the operand once that many arguments have been passed.
static Register hold_for_call(Allocator *allocator, X86Operand operand, size_t argument_count) {
    bool stays = operand.kind == X86_REGISTER;
    for (size_t i = 0; stays && i < argument_count && i < REGISTER_COUNT; i++) {
        stays = operand.base != ARGUMENT_REGISTERS[i];
    }
    if (stays) {
        return operand.base;
    }
    allocator_add_move(allocator, x86_register(RBX), operand);
    return RBX;
}

// `load` is the fused OP_LOAD of the callee's code, or NULL.
static void generate_call(Baseline *baseline, const IrInstruction *call,
                          const IrInstruction *load) {
    Assembler *assembler = baseline->assembler;
    Allocator *allocator = &baseline->allocator;
    const X86Operand *sources = find_operands(allocator, call);
    size_t count = call->operands.count - 1;
    X86Operand code = sources[0];
    if (load) {
        X86Operand descriptor = allocator_find(allocator, load->operands.items[0]);
        code = x86_memory(hold_for_call(allocator, descriptor, count), load->offset);
        allocator_drop(allocator, load->dying);
    } else if (code.kind != X86_ADDRESS) {
        code = x86_register(hold_for_call(allocator, code, count));
    }
    if (call->opcode == OP_TAIL_CALL) {
        pass_values(baseline, sources + 1, count, 0);
        x86_jump(assembler, code);
        return;
    }
    allocator_drop(allocator, call->dying);
    allocator_spill_all(allocator);
    pass_values(baseline, sources + 1, count, allocator->height);
    int64_t frame_bytes = slot_operand(allocator->height).number;
    x86_lea(assembler, TOP_REGISTER, TOP_REGISTER, frame_bytes);
    x86_call(assembler, code);
    x86_lea(assembler, TOP_REGISTER, TOP_REGISTER, -frame_bytes);
    allocator_receive(allocator, call->results);
}

// Branches

static bool is_test(const IrInstruction *instruction) {
    return instruction->opcode == OP_IS || instruction->opcode == OP_MEMBER ||
           (instruction->opcode == OP_COMPUTE && operation_compares(instruction->operation));
}

static ConditionCode set_flags(Baseline *baseline, const IrInstruction *test) {
    ConditionCode condition = test->opcode == OP_IS
                                  ? generate_test(baseline, test->operands.items[0], &test->test)
                              : test->opcode == OP_MEMBER ? generate_member(baseline, test)
                                                          : generate_comparison(baseline, test);
    allocator_drop(&baseline->allocator, test->dying);
    return condition;
}

// Whether the instruction is left to the next one.
static bool is_fused(const Baseline *baseline, const IrBody *body, size_t index,
                     const Target *target) {
    if (index + 1 >= body->code.count) {
        return false;
    }
    const IrInstruction *instruction = body->code.items[index];
    const IrInstruction *next = body->code.items[index + 1];
    if (!feeds(instruction, next)) {
        return loads_callee(instruction, next);
    }
    if (instruction->opcode == OP_IF) {
        return !(instruction->is_checkpoint && is_optimized(baseline->function));
    }
    return is_test(instruction) && (next->opcode == OP_IF || target->no);
}

static const IrInstruction *fused_before(const Baseline *baseline, const IrBody *body, size_t index,
                                         const Target *target) {
    return index > 0 && is_fused(baseline, body, index - 1, target) ? body->code.items[index - 1]
                                                                    : NULL;
}

// Sets the flags for the truth of the value, which is the result of `test` unless that is NULL.
static ConditionCode test_truth(Baseline *baseline, const IrInstruction *test, IrValue *value,
                                const IrValue *site) {
    if (test) {
        return set_flags(baseline, test);
    }
    generate_expect(baseline, value, &IS_INTEGER, site);
    Register reg = allocator_use(&baseline->allocator, value, R10);
    x86_alu(baseline->assembler, ALU_CMP, x86_register(reg), x86_immediate(0));
    return CC_NOT_EQUAL;
}

static void jump_to(Baseline *baseline, ConditionCode condition, const Target *target) {
    x86_jump_if(baseline->assembler, condition, target->yes);
    if (condition != CC_ALWAYS) {
        x86_jump_if(baseline->assembler, CC_ALWAYS, target->no);
    }
}

// `test` is what the arm may take to have passed, or NULL.
static void generate_arm(Baseline *baseline, const IrBody *arm, CodeLabel label,
                         const IrInstruction *test, const Target *target) {
    Allocator *allocator = &baseline->allocator;
    size_t mark = allocator_mark(allocator);
    SectionName section = x86_section(baseline->assembler, SECTION_FAILURES);
    if (LAST(&arm->code)->opcode != OP_FAIL) {
        x86_section(baseline->assembler, section);
    }
    x86_bind(baseline->assembler, label);
    if (test && test->opcode == OP_IS) {
        allocator_learn(allocator, test->operands.items[0], &test->test, false);
    }
    allocator_drop(allocator, arm->dead);
    generate_body(baseline, arm, target);
    x86_section(baseline->assembler, section);
    allocator_undo(allocator, mark);
}

// Whether the arm does nothing but another `if` on which word the subject is.
static bool continues_case(const Baseline *baseline, const IrBody *arm, const IrValue *subject,
                           const Target *target) {
    IrInstruction *const *code = arm->code.items;
    return code[0]->opcode == OP_MEMBER && code[0]->operands.items[0] == subject &&
           code[1]->opcode == OP_IF && is_fused(baseline, arm, 0, target) &&
           (arm->code.count == 2 ||
            (code[2]->opcode == OP_YIELD && is_fused(baseline, arm, 1, target)));
}

// A chain of `if`s that starts with this one, as one jump. Going down the chain takes no code, so
// each arm finds its variables where they were at the start.
static void generate_case(Baseline *baseline, const IrInstruction *member,
                          const IrInstruction *branch, const Target *target) {
    Allocator *allocator = &baseline->allocator;
    IrValue *subject = member->operands.items[0];
    CaseKeys keys = {0};
    VECTOR(CodeLabel) labels = {0};
    const IrInstruction *test = member;
    for (const IrBody *rest = &branch->arms[1];; rest = &rest->code.items[1]->arms[1]) {
        PUSH(allocator->arena, &labels, x86_label(baseline->assembler, NULL));
        add_keys(baseline, &keys, test, LAST(&labels));
        if (!continues_case(baseline, rest, subject, target)) {
            break;
        }
        test = rest->code.items[0];
    }
    CodeLabel otherwise = x86_label(baseline->assembler, NULL);
    generate_dispatch(baseline, allocator_use(allocator, subject, R10), keys, otherwise);
    for (size_t i = 0;; i++) {
        allocator_drop(allocator, member->dying);
        generate_arm(baseline, &branch->arms[0], labels.items[i], NULL, target);
        const IrBody *rest = &branch->arms[1];
        if (i + 1 == labels.count) {
            generate_arm(baseline, rest, otherwise, NULL, target);
            return;
        }
        allocator_drop(allocator, rest->dead);
        member = rest->code.items[0];
        branch = rest->code.items[1];
    }
}

static void generate_if(Baseline *baseline, const IrBody *body, size_t index,
                        const Target *target) {
    guard_check_stack();
    const IrInstruction *branch = body->code.items[index];
    const IrInstruction *fused = fused_before(baseline, body, index, target);
    if (fused && fused->opcode == OP_MEMBER) {
        generate_case(baseline, fused, branch, target);
        return;
    }
    Target arms = {.yes = x86_label(baseline->assembler, NULL),
                   .no = x86_label(baseline->assembler, NULL),
                   .site = branch->operands.items[1]};
    if (fused && fused->opcode == OP_IF) {
        arms.join = join_open(&baseline->allocator, (IrValues){0});
        generate_if(baseline, body, index - 1, &arms);
        join_close(&baseline->allocator, arms.join);
    } else {
        jump_to(baseline, test_truth(baseline, fused, branch->operands.items[0], arms.site), &arms);
    }
    allocator_drop(&baseline->allocator, branch->dying);
    generate_arm(baseline, &branch->arms[0], arms.yes, fused, target);
    generate_arm(baseline, &branch->arms[1], arms.no, NULL, target);
}

static void generate_joining_if(Baseline *baseline, const IrBody *body, size_t index) {
    Target after = {.join = join_open(&baseline->allocator, body->code.items[index]->results),
                    .yes = x86_label(baseline->assembler, NULL)};
    generate_if(baseline, body, index, &after);
    join_close(&baseline->allocator, after.join);
    x86_bind(baseline->assembler, after.yes);
}

static void generate_yield(Baseline *baseline, const IrBody *body, size_t index,
                           const Target *target) {
    const IrInstruction *yield = body->code.items[index];
    const IrInstruction *fused = fused_before(baseline, body, index, target);
    if (fused && fused->opcode == OP_IF) {
        generate_if(baseline, body, index - 1, target);
        return;
    }
    IrValue *value = target->no ? yield->operands.items[0] : NULL;
    Target chosen = *target;
    ConditionCode condition = CC_ALWAYS;
    if (value && is_small_constant(value)) {
        chosen.yes = value->word ? target->yes : target->no;
    } else if (value) {
        condition = test_truth(baseline, fused, value, target->site);
    }
    join_arrive(&baseline->allocator, target->join, yield);
    jump_to(baseline, condition, &chosen);
}

// Other instructions

// An OP_MOVE, an OP_LOAD or a test.
static void generate_value(Baseline *baseline, const IrInstruction *instruction) {
    Allocator *allocator = &baseline->allocator;
    IrValue *operand = instruction->operands.items[0];
    X86Operand source = x86_register(RAX);
    bool is_small = is_test(instruction);
    if (is_small) {
        x86_set(baseline->assembler, set_flags(baseline, instruction));
        x86_alu(baseline->assembler, ALU_ADD, source, source);
    } else if (instruction->opcode == OP_LOAD) {
        source = x86_memory(allocator_use(allocator, operand, R10), instruction->offset);
    } else {
        source = x86_register(allocator_use(allocator, operand, R10));
        is_small = is_known_small(operand);
    }
    allocator_drop(allocator, instruction->dying);
    define_result(baseline, instruction, source, is_small);
}

static void generate_instruction(Baseline *baseline, const IrInstruction *instruction) {
    IrValue *const *operands = instruction->operands.items;
    switch (instruction->opcode) {
    case OP_MOVE:
    case OP_LOAD:
    case OP_IS:
    case OP_MEMBER:
        generate_value(baseline, instruction);
        break;
    case OP_COMPUTE:
        (is_test(instruction) ? generate_value : generate_arithmetic)(baseline, instruction);
        break;
    case OP_PRIMITIVE:
        generate_primitive(baseline, instruction);
        break;
    case OP_EXPECT:
        generate_expect(baseline, operands[0], &instruction->test, operands[1]);
        allocator_drop(&baseline->allocator, instruction->dying);
        break;
    case OP_ALLOCATE:
        generate_allocate(baseline, instruction);
        break;
    case OP_FILL:
        generate_fill(baseline, instruction);
        break;
    case OP_STORE:
        generate_store(baseline, instruction);
        break;
    case OP_KEEP:
        allocator_drop(&baseline->allocator, instruction->dying);
        break;
    case OP_READ:
        call_runtime(baseline, "elam_read", x86_register(R10), x86_register(R11), 0);
        define_result(baseline, instruction, x86_register(RAX), true);
        break;
    case OP_RETURN:
        pass_values(baseline, find_operands(&baseline->allocator, instruction),
                    instruction->operands.count, 0);
        x86_return(baseline->assembler);
        break;
    case OP_FAIL:
        call_failure(baseline, instruction->status, operands[0], x86_immediate(NO_CULPRIT));
        break;
    case OP_CALL:
    case OP_TAIL_CALL:
    case OP_CLOSURES:
    case OP_IF:
    case OP_YIELD:
        UNREACHABLE();
    }
}

static void generate_body(Baseline *baseline, const IrBody *body, const Target *target) {
    for (size_t i = 0; i < body->code.count; i++) {
        IrInstruction *instruction = body->code.items[i];
        if (instruction->opcode == OP_COMPUTE) {
            begin_compute(baseline, instruction);
        }
        if (is_fused(baseline, body, i, target)) {
            continue;
        }
        if (instruction->opcode == OP_YIELD) {
            generate_yield(baseline, body, i, target);
        } else if (is_call(instruction)) {
            generate_call(baseline, instruction, fused_before(baseline, body, i, target));
        } else if (instruction->opcode != OP_IF) {
            generate_instruction(baseline, instruction);
        } else if (i + 1 < body->code.count) {
            generate_joining_if(baseline, body, i);
        } else {
            generate_if(baseline, body, i, target);
        }
        instruction->resume = instruction->is_checkpoint ? add_resume_point(baseline) : NULL;
    }
}

// Functions

static size_t count_variables(Unit *unit, const Function *function) {
    IrInstructions all = list_instructions(unit, function);
    size_t count = function->parameters.count;
    for (size_t i = 0; i < all.count; i++) {
        count += all.items[i]->results.count;
    }
    return count;
}

static void generate_copy(Baseline *baseline, Function *function) {
    Allocator *allocator = &baseline->allocator;
    *allocator = (Allocator){
        .arena = arena_new(), .assembler = baseline->assembler, .statics = baseline->statics};
    allocator->slots =
        NEW_ARRAY(allocator->arena, IrValue *, count_variables(baseline->unit, function));
    allocator_receive(allocator, function->parameters);
    function->resume = add_resume_point(baseline);
    generate_body(baseline, &function->body, &(Target){0});

    size_t words = (size_t)allocator->most_height + NO_REGISTER;
    baseline->largest_frame = words > baseline->largest_frame ? words : baseline->largest_frame;
    allocator_undo(allocator, 0);
    arena_free(allocator->arena);
}

void baseline_add_function(Baseline *baseline, Function *function) {
    Assembler *assembler = baseline->assembler;
    Speculation *speculation = &baseline->speculation;
    baseline->function = function;
    baseline->resume_count = 0;
    if (!is_optimized(function)) {
        x86_align(assembler);
        x86_bind(assembler, function->label);
    }
    *speculation = (Speculation){.is_on = is_worth_speculating(baseline->unit, function)};
    generate_copy(baseline, function);
    if (speculation->is_on) {
        speculation->is_on = false;
        SectionName section = x86_section(assembler, SECTION_GENERAL);
        generate_copy(baseline, function);
        x86_section(assembler, section);
    }
}
