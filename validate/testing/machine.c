#include "validate/testing/machine.h"

#include <string.h>

#include "support/guard.h"

enum {
    BLOCK_BYTES = 1 << 10,
    LARGEST_BLOCK = 1 << 17,
    DEEPEST_CALL = 400000,
    DEEPEST_PROVENANCE = 64,
    WIDEST_INTEGER = 1 << 16,
    BITS_PER_STEP = 64,
    STEPS_PER_ROW = 30,
    STEPS_PER_FILLING = 12,
    STEPS_TO_BLAME = 60,
    FUEL_TO_COMPARE = 1 << 20,
};

static const TestValue TRUTHS[] = {{.kind = TEST_INTEGER}, {.kind = TEST_INTEGER, .integer = {2}}};
static const Shape FUNCTION_SHAPE = {.kind = SHAPE_FUNCTION}, THUNK_SHAPE = {.kind = SHAPE_THUNK};

// `callers` is a hash of the last three call sites. These give NULL when the run has ended.
static TestValue *run(TestMachine *machine, TestCode *code, TestFrame *frame, uint32_t callers);

static TestValue *end(TestMachine *machine, TestEnding ending) {
    machine->ending = ending;
    return NULL;
}

static TestValue *truth(bool holds) {
    return (TestValue *)&TRUTHS[holds];
}

static inline void *allocate(TestMachine *machine, size_t bytes) {
    if ((size_t)(machine->end - machine->free) < bytes) {
        size_t block = arena_bytes(machine->arena) / 2;
        block = bytes + (block < LARGEST_BLOCK ? block + BLOCK_BYTES : LARGEST_BLOCK);
        machine->free = arena_allocate(machine->arena, block, 1);
        machine->end = machine->free + block;
    }
    machine->free += bytes;
    return machine->free - bytes;
}

static inline TestValue *new_value(TestMachine *machine, TestValue model) {
    TestValue *value = allocate(machine, sizeof model);
    *value = model;
    return value;
}

static inline TestFrame *new_frame(TestMachine *machine, const TestCode *binder, TestFrame *outer) {
    TestFrame *frame = allocate(machine, sizeof *frame + binder->binds * sizeof(TestValue *));
    machine->fuel -= binder->binds / 8;
    frame->outer = outer;
    frame->binder = binder;
    return frame;
}

static inline TestValue *look_up(const TestCode *variable, const TestFrame *frame) {
    for (uint32_t hops = variable->hops; hops > 0; hops--) {
        frame = frame->outer;
    }
    return frame->slots[variable->slot];
}

static inline TestValue *operand(TestMachine *machine, TestCode *code, TestFrame *frame,
                                 uint32_t callers) {
    if (code->kind == TERM_VARIABLE) {
        return look_up(code, frame);
    }
    if (test_code_is_constant(code)) {
        return &code->constant;
    }
    if (machine->depth % 256 == 255) {
        guard_check_stack();
    }
    TestValue *value = ++machine->depth < DEEPEST_CALL ? run(machine, code, frame, callers)
                                                       : end(machine, TEST_STALLED);
    machine->depth--;
    return value;
}

// Catches up with a hole that was filled. Returns whether the value is still open. What it was
// filled with may go wrong here, later than it would have; the test is run again before it counts.
static bool is_open(TestMachine *machine, TestValue *value) {
    while (value->kind == TEST_OPEN && !value->code->is_hole) {
        const TestValue *filling = operand(machine, value->code, value->frame, 0);
        *value = filling ? *filling : TRUTHS[0];
        machine->fuel -= STEPS_PER_FILLING;
    }
    if (value->kind == TEST_OPEN) {
        machine->fuel_at_growth = machine->fuel;
    }
    return value->kind == TEST_OPEN;
}

// After an attempt to fill the value's hole: whether there is another hole to fill.
static bool needs_more(TestMachine *machine, TestValue *value) {
    return !value->code->is_hole && is_open(machine, value);
}

static bool has_shape(TestMachine *machine, TestValue *value, Shape shape, uint32_t site) {
    for (bool open = value->kind == TEST_OPEN && is_open(machine, value); open;) {
        grow_test(machine->grower, value, shape, site);
        open = needs_more(machine, value);
    }
    return test_value_has_shape(value, shape);
}

static bool give_shape(TestMachine *machine, TestValue *value, Shape shape, uint32_t site) {
    for (bool open = value->kind == TEST_OPEN && is_open(machine, value); open;) {
        grow_shape(machine->grower, value, shape, site);
        open = needs_more(machine, value);
    }
    return test_value_has_shape(value, shape);
}

static void give_operand(TestMachine *machine, const Primitive *row, TestValue **operands,
                         size_t index, uint32_t site) {
    TestValue *value = operands[index];
    bool compares = row->is_operator && operator_compares(row->op);
    TestValue *other = operands[compares ? 1 - index : index];
    // Catching up with the other operand runs code, which may fill this one's hole too.
    bool has_comparand = compares && !is_open(machine, other) && test_value_is_constant(other);
    for (bool open = is_open(machine, value); open; open = needs_more(machine, value)) {
        if (has_comparand) {
            grow_comparand(machine->grower, value, test_value_constant(other),
                           primitive_equates(row), site);
            continue;
        }
        grow_constant(machine->grower, value, row->operands[index], site);
        if (value->code->is_hole && primitive_equates(row)) {
            grow_constant(machine->grower, value, CONSTANT_ATOM, site);
        }
    }
}

static TestValue *new_result(TestMachine *machine, const Primitive *row, TestValue **operands,
                             Constant constant) {
    TestValue *result = new_value(machine, test_value_of(constant));
    for (size_t i = 0; i < row->arity; i++) {
        uint32_t depth = operands[i]->provenance ? operands[i]->count + 1 : 0;
        result->count = depth > result->count && depth < DEEPEST_PROVENANCE ? depth : result->count;
    }
    if (result->count > 0) {
        size_t bytes = row->arity * sizeof *operands;
        Provenance *provenance = allocate(machine, sizeof *provenance + bytes);
        *provenance = (Provenance){.row = row, .operands = memcpy(provenance + 1, operands, bytes)};
        result->provenance = provenance;
    }
    return result;
}

static size_t cost_of(Constant constant) {
    return (constant.atom ? 4 * strlen(constant.atom) : integer_bits(constant.integer)) /
           BITS_PER_STEP;
}

static TestValue *apply_row(TestMachine *machine, const TestCode *code, TestValue **operands,
                            uint32_t callers) {
    const Primitive *row = code->row;
    Constant constants[PRIMITIVE_MAX_ARITY], result;
    for (size_t i = 0; i < row->arity; i++) {
        if (!test_value_is_constant(operands[i])) {
            return end(machine, TEST_WENT_WRONG);
        }
        constants[i] = test_value_constant(operands[i]);
        machine->fuel -= (int64_t)cost_of(constants[i]);
    }
    machine->fuel -= row->is_operator ? 1 : STEPS_PER_ROW;
    PrimitiveStatus status =
        primitive_apply(machine->arena, row, constants, WIDEST_INTEGER, &result);
    if (status != PRIMITIVE_DONE) {
        return end(machine, primitive_went_wrong(status) ? TEST_WENT_WRONG : TEST_UNDEFINED);
    }
    machine->fuel -= (int64_t)cost_of(result);
    // A row that gives an integer for two atoms is likely to compare them.
    if (row->arity == 2 && constants[0].atom && constants[1].atom && !result.atom) {
        coverage_compare(machine->coverage, code->site, callers, row, operands[0], operands[1]);
    }
    return row->is_operator ? truth(integer_sign(result.integer))
                            : new_result(machine, row, operands, result);
}

static TestValue *calculate(TestMachine *machine, const TestCode *code, TestValue **operands,
                            uint32_t callers) {
    Operator op = code->row->op;
    if (operator_compares(op) || operator_divides(op)) {
        coverage_compare(machine->coverage, code->site, callers, code->row, operands[0],
                         operands[1]);
    }
    Integer result;
    ArithmeticStatus status = integer_apply(machine->arena, op, operands[0]->integer,
                                            operands[1]->integer, WIDEST_INTEGER, &result);
    if (status != ARITHMETIC_DONE) {
        return end(machine, status == ARITHMETIC_TOO_LARGE ? TEST_UNDEFINED : TEST_WENT_WRONG);
    }
    if (operator_compares(op)) {
        return truth(integer_sign(result));
    }
    size_t words = (integer_bits(result) + integer_bits(operands[0]->integer)) / BITS_PER_STEP;
    machine->fuel -= (int64_t)(words > 1 ? 8 + words / 2 : 0);
    return new_result(machine, code->row, operands, (Constant){.integer = result});
}

static TestValue *run_primitive(TestMachine *machine, const TestCode *code, TestFrame *frame,
                                uint32_t callers) {
    const Primitive *row = code->row;
    TestValue *operands[PRIMITIVE_MAX_ARITY] = {0};
    bool are_integers = true;
    for (size_t i = 0; i < code->count; i++) {
        operands[i] = operand(machine, code->parts[i], frame, callers);
        if (!operands[i]) {
            return NULL;
        }
    }
    for (size_t i = 0; i < code->count; i++) {
        if (operands[i]->kind == TEST_OPEN) {
            give_operand(machine, row, operands, i, code->site + callers + (uint32_t)i);
        }
        are_integers &= operands[i]->kind == TEST_INTEGER;
    }
    return row->is_operator && are_integers ? calculate(machine, code, operands, callers)
                                            : apply_row(machine, code, operands, callers);
}

static TestValue *run_tuple(TestMachine *machine, const TestCode *code, TestFrame *frame,
                            uint32_t callers) {
    TestValue **items = allocate(machine, code->count * sizeof *items);
    machine->fuel -= code->count / 4;
    for (size_t i = 0; i < code->count; i++) {
        items[i] = operand(machine, code->parts[i], frame, callers);
        if (!items[i]) {
            return NULL;
        }
    }
    return new_value(machine, (TestValue){TEST_TUPLE, code->count, .items = items});
}

static TestValue *run_test(TestMachine *machine, const TestCode *code, TestValue *value,
                           uint32_t callers) {
    bool holds = has_shape(machine, value, code->shape, code->site + callers);
    if (code->shape.kind == SHAPE_NAMED_ATOM && value->kind == TEST_ATOM && value->provenance &&
        (!value->provenance->literal || value->provenance->literal->domain->count > 1)) {
        TestValue *name = new_value(machine, (TestValue){TEST_ATOM, .atom = code->shape.atom});
        coverage_compare(machine->coverage, code->site, callers,
                         primitive_of_operator(OPERATOR_EQUAL), value, name);
    }
    return truth(holds);
}

static TestCode *choose_branch(TestMachine *machine, const TestCode *code, TestValue *condition,
                               uint32_t callers) {
    for (bool open = condition->kind == TEST_OPEN && is_open(machine, condition); open;) {
        grow_condition(machine->grower, condition, code->site + callers);
        open = needs_more(machine, condition);
    }
    if (condition->kind != TEST_INTEGER) {
        end(machine, TEST_WENT_WRONG);
        return NULL;
    }
    bool holds =
        condition == &TRUTHS[1] || (condition != TRUTHS && integer_sign(condition->integer));
    if (condition->provenance) {
        coverage_compare(machine->coverage, code->site + 2, callers,
                         primitive_of_operator(OPERATOR_NOT_EQUAL), condition, TRUTHS);
    }
    coverage_hit(machine->coverage, code->site + callers + holds);
    return code->parts[holds ? 1 : 2];
}

// Gives the frame for the body, or NULL. `value` is that of a `let`, or the tuple.
static TestFrame *bind(TestMachine *machine, TestCode *code, TestFrame *frame, TestValue *value,
                       uint32_t callers) {
    if (code->kind == TERM_UNPACK &&
        !give_shape(machine, value, (Shape){.kind = SHAPE_TUPLE, .length = code->binds},
                    code->site + callers)) {
        end(machine, TEST_WENT_WRONG);
        return NULL;
    }
    frame = code->is_input ? new_frame(machine, code, frame) : frame;
    for (size_t i = 0; i < code->binds; i++) {
        frame->slots[code->slot + i] =
            code->kind == TERM_LET ? value
            : code->kind == TERM_UNPACK
                ? value->items[i]
                : new_value(machine,
                            (TestValue){TEST_CLOSURE, .code = code->parts[i], .frame = frame});
    }
    return frame;
}

// What crosses between the program and its context is wrapped, so that its calls are recorded.
static TestValue *wrap(TestMachine *machine, TestValue *value) {
    guard_check_stack();
    if (!value || test_value_is_constant(value)) {
        return value;
    }
    if (value->kind != TEST_TUPLE) {
        return new_value(machine, (TestValue){.kind = TEST_PROXY, .wrapped = value});
    }
    if (map_get(&machine->proxies, value)) {
        return value;
    }
    TestValue **items = allocate(machine, value->count * sizeof *items);
    bool is_data = true;
    for (size_t i = 0; i < value->count; i++) {
        items[i] = --machine->fuel > 0 ? wrap(machine, value->items[i]) : value->items[i];
        is_data &= items[i] == value->items[i];
    }
    if (is_data) {
        map_put(machine->arena, &machine->proxies, value, value);
    }
    return is_data ? value
                   : new_value(machine, (TestValue){TEST_TUPLE, value->count, .items = items});
}

static TestFrame *frame_of_call(TestMachine *machine, const TestValue *closure,
                                TestValue *argument) {
    TestFrame *frame = new_frame(machine, closure->code, closure->frame);
    if (argument) {
        frame->slots[0] = argument;
    }
    return frame;
}

// A NULL argument forces a thunk. The callee has the right shape.
static TestValue *call(TestMachine *machine, TestValue *callee, TestValue *argument) {
    guard_check_stack();
    if (callee->kind == TEST_CLOSURE) {
        return operand(machine, callee->code->parts[0], frame_of_call(machine, callee, argument),
                       0);
    }
    RecordedCall *record = allocate(machine, sizeof *record);
    argument = wrap(machine, argument);
    TestValue *result = wrap(machine, call(machine, callee->wrapped, argument));
    *record = (RecordedCall){argument, result, callee->calls};
    callee->calls = record;
    return result;
}

static TestValue *run(TestMachine *machine, TestCode *code, TestFrame *frame, uint32_t callers) {
    while (code && frame) {
        if (--machine->fuel < 0) {
            return end(machine, TEST_STALLED);
        }
        TestValue *first = NULL, *argument = NULL;
        switch (code->kind) {
        case TERM_INTEGER:
        case TERM_ATOM:
            return &code->constant;
        case TERM_VARIABLE:
            return look_up(code, frame);
        case TERM_LAMBDA:
        case TERM_DELAY:
            return new_value(machine, (TestValue){TEST_CLOSURE, .code = code, .frame = frame});
        case TERM_PRIMITIVE:
            return run_primitive(machine, code, frame, callers);
        case TERM_TUPLE:
            return run_tuple(machine, code, frame, callers);
        case TERM_IS:
            first = operand(machine, code->parts[0], frame, callers);
            return first ? run_test(machine, code, first, callers) : NULL;
        case TERM_IF:
            first = operand(machine, code->parts[0], frame, callers);
            code = first ? choose_branch(machine, code, first, callers) : NULL;
            break;
        case TERM_LET:
        case TERM_UNPACK:
            first = operand(machine, code->parts[0], frame, callers);
            frame = first ? bind(machine, code, frame, first, callers) : NULL;
            code = code->parts[1];
            break;
        case TERM_LETREC:
            frame = bind(machine, code, frame, NULL, callers);
            code = code->parts[code->binds];
            break;
        case TERM_APPLY:
        case TERM_FORCE:
            first = operand(machine, code->parts[0], frame, callers);
            if (first && code->kind == TERM_APPLY) {
                argument = operand(machine, code->parts[1], frame, callers);
            }
            if (!first || (code->kind == TERM_APPLY && !argument)) {
                return NULL;
            }
            callers = (callers << 6) ^ code->site;
            if ((first->kind != TEST_CLOSURE || (first->code->kind == TERM_DELAY) != !argument) &&
                !give_shape(machine, first, argument ? FUNCTION_SHAPE : THUNK_SHAPE, code->site)) {
                return end(machine, TEST_WENT_WRONG);
            }
            if (first->kind == TEST_PROXY) {
                return call(machine, first, argument);
            }
            frame = frame_of_call(machine, first, argument);
            code = first->code->parts[0];
            coverage_hit(machine->coverage, code->site);
            break;
        case TERM_WRONG:
            return end(machine, TEST_WENT_WRONG);
        case TERM_UNDEFINED:
            if (!code->is_hole) {
                return end(machine, TEST_UNDEFINED);
            }
            if (code->role == ROLE_VALUE) {
                return new_value(machine, (TestValue){TEST_OPEN, .code = code, .frame = frame});
            }
            grow_body(machine->grower, code, frame);
            machine->fuel -= STEPS_PER_FILLING;
            break;
        }
    }
    return NULL;
}

static TestRun run_in_context(TestMachine *machine, TestCode *program, TestCode *context,
                              uint64_t fuel, bool traces) {
    fuel = fuel < INT64_MAX ? fuel : INT64_MAX;
    machine->fuel = machine->fuel_at_growth = (int64_t)fuel;
    TestValue *value = call(machine, &(TestValue){TEST_CLOSURE, .code = program}, NULL);
    value = traces ? wrap(machine, value) : value;
    TestValue *result =
        value ? call(machine, &(TestValue){TEST_CLOSURE, .code = context}, value) : NULL;
    TestEnding ending = result ? TEST_RETURNED : machine->ending;
    if (ending == TEST_WENT_WRONG && machine->fuel_at_growth - machine->fuel < STEPS_TO_BLAME) {
        grower_blame(machine->grower);
    }
    machine->grower->last_answer = NULL;
    return (TestRun){ending, traces ? value : result, (uint64_t)((int64_t)fuel - machine->fuel)};
}

TestRun test_machine_run(TestMachine *machine, TestCode *program, TestCode *context,
                         uint64_t fuel) {
    return run_in_context(machine, program, context, fuel, false);
}

TestRun test_machine_trace(TestMachine *machine, TestCode *program, TestCode *context,
                           uint64_t fuel) {
    return run_in_context(machine, program, context, fuel, true);
}

static void give_anything(TestMachine *machine, TestValue *value) {
    while (is_open(machine, value) && grow_anything(machine->grower, value)) {
    }
}

// Results may share parts, so `partners` has the tuples that were compared.
static bool differ(TestMachine *machine, Map *partners, TestValue *a, TestValue *b) {
    guard_check_stack();
    bool are_same_hole =
        is_open(machine, a) && is_open(machine, b) && a->code == b->code && !a->frame->outer;
    if (are_same_hole || --machine->fuel < 0) {
        return false;
    }
    give_anything(machine, a);
    give_anything(machine, b);
    if (a->kind != b->kind || (a->kind == TEST_TUPLE && a->count != b->count)) {
        return true;
    }
    if (a->kind != TEST_TUPLE) {
        return test_value_is_constant(a)
                   ? !constants_equal(test_value_constant(a), test_value_constant(b))
                   : a->code->kind != b->code->kind;
    }
    if (FUEL_TO_COMPARE - machine->fuel > FUEL_TO_COMPARE / 64) {
        if (map_get(partners, a) == b) {
            return false;
        }
        map_put(machine->arena, partners, a, b);
    }
    for (size_t i = 0; i < a->count; i++) {
        if (differ(machine, partners, a->items[i], b->items[i])) {
            return true;
        }
    }
    return false;
}

bool test_results_differ(TestMachine *machine, TestValue *a, TestValue *b, uint64_t *steps) {
    machine->fuel = FUEL_TO_COMPARE;
    bool result = differ(machine, &(Map){0}, a, b);
    *steps += (uint64_t)(FUEL_TO_COMPARE - machine->fuel);
    return result;
}
