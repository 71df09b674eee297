#include "validate/search/task.h"

#include "support/guard.h"
#include "validate/machine/machine.h"
#include "validate/search/table.h"

// Fuel is counted in subterms: an operation stands for itself and one of its operands.
enum { FUEL_PER_OPERATION = 2, CYCLE_EFFORT = 40, LOOKAHEAD = 64 };

// Where a table gave several results. The task runs once for each way to pick among them.
typedef struct {
    size_t index, count;
} Pick;

// Brent's method on the calls in progress: each is compared with one that it is part of. This is a
// frame's `call`.
typedef struct {
    SearchValue *function, *argument;
    uint64_t depth;
    size_t picks_made;
} Watch;

// If the machine is stopped and the fuel has not run out, the task has no value.
typedef struct {
    SymbolicMachine machine;
    Run *run;
    int64_t fuel;
    bool stalled;
    uint64_t work; // the machine's steps, until they are passed on to the run
    VECTOR(Pick) picks;
    size_t picks_made;
} Attempt;

static Run *run_of(SymbolicMachine *machine) {
    return ((Attempt *)machine)->run;
}

// A value changes as the run learns about it, though the machine itself never writes to one.
static SearchValue *look(SymbolicMachine *machine, MachineValue operand) {
    SearchValue *value = (SearchValue *)operand;
    return value->kind == VALUE_OPEN ? input_look(run_of(machine), value) : value;
}

static void stall(SymbolicMachine *machine) {
    ((Attempt *)machine)->stalled = true;
    machine->status = MACHINE_STOPPED;
}

static bool burn(SymbolicMachine *machine, uint64_t fuel) {
    Attempt *attempt = (Attempt *)machine;
    attempt->fuel -= (int64_t)fuel;
    run_spend(attempt->run, attempt->work);
    attempt->work = 0;
    if (attempt->fuel < 0) {
        stall(machine);
    }
    return attempt->fuel >= 0;
}

static MachineValue make_truth(SymbolicMachine *machine, bool holds) {
    return run_of(machine)->truths[holds];
}

static MachineValue make_tuple(SymbolicMachine *machine, size_t count, const MachineValue *items) {
    SearchValue *tuple = value_new(machine->arena, VALUE_TUPLE);
    tuple->tuple.count = count;
    tuple->tuple.items = arena_copy(machine->arena, items, count, sizeof *items);
    *machine->steps += count;
    return tuple;
}

static MachineValue make_closure(SymbolicMachine *machine, const Bytecode *code,
                                 MachineValue captured) {
    SearchValue *closure = value_new(machine->arena, VALUE_CLOSURE);
    closure->closure.code = code;
    closure->closure.captured = (SearchValue *)captured;
    return closure;
}

static MachineValue take_item(SymbolicMachine *machine, MachineValue tuple, size_t index) {
    return look(machine, tuple)->tuple.items[index];
}

static bool has_known_shape(SymbolicMachine *machine, MachineValue value) {
    return value_has_known_shape(look(machine, value));
}

static Truth has_shape(SymbolicMachine *machine, ShapeTest test, Purpose purpose) {
    SearchValue *value = (SearchValue *)test.subject;
    Shape shape = {.kind = test.kind, .length = test.length};
    if (test.kind == SHAPE_NAMED_ATOM) {
        return truth_of(input_is_atom(run_of(machine), value, (SearchValue *)test.atom));
    }
    if (value->kind != VALUE_OPEN) {
        return truth_of(shape_equal(value_shape(value), shape));
    }
    return truth_of(purpose == PURPOSE_CHOOSE ? input_has_shape(run_of(machine), value, shape)
                                              : input_needs_shape(run_of(machine), value, shape));
}

// Equal code is shared, so an `if` that became a thunk is known by where it is forced as well.
static const void *place_of_branch(SymbolicMachine *machine) {
    const Frame *frame = machine->frame;
    uint64_t place =
        hash_combine((uintptr_t)machine->next, frame->code->thunk ? (uintptr_t)frame->site : 0);
    return (const void *)(uintptr_t)(place | 1);
}

static Truth is_not_zero(SymbolicMachine *machine, MachineValue integer, Purpose purpose) {
    if (purpose == PURPOSE_CHOOSE && !burn(machine, FUEL_PER_OPERATION)) {
        return TRUTH_UNKNOWN;
    }
    Run *run = run_of(machine);
    return truth_of(number_holds(run, value_settled(run, integer), place_of_branch(machine)));
}

static void compute_known(SymbolicMachine *machine, Operator op, Integer a, Integer b) {
    uint64_t words_a = integer_bits(a) / 64, words_b = integer_bits(b) / 64;
    if (words_a + words_b > 0) {
        bool is_long = op == OPERATOR_MULTIPLY || operator_divides(op);
        uint64_t work = (words_a + words_b) / 2 + (is_long ? words_a * words_b / 64 : 0) + 4;
        if (!burn(machine, work)) {
            return;
        }
        *machine->steps += work;
    }
    Integer result;
    if (integer_apply(machine->arena, op, a, b, RUN_INTEGER_BITS, &result) != ARITHMETIC_DONE) {
        stall(machine);
    } else {
        machine_give(machine, operator_compares(op) ? make_truth(machine, integer_sign(result))
                                                    : value_of_integer(machine->arena, result));
    }
}

static void compute(SymbolicMachine *machine, Operator op, MachineValue first,
                    MachineValue second) {
    if (!burn(machine, FUEL_PER_OPERATION)) {
        return;
    }
    Run *run = run_of(machine);
    SearchValue *left = value_settled(run, first), *right = value_settled(run, second);
    if (!value_is_integer(left)) {
        machine_give(machine,
                     run->truths[input_is_atom(run, left, right) == (op == OPERATOR_EQUAL)]);
    } else if (left->kind == VALUE_INTEGER && right->kind == VALUE_INTEGER) {
        compute_known(machine, op, left->integer, right->integer);
    } else {
        machine_give(machine, number_apply(run, op, left, right));
    }
}

// The table's function needs constants, so each operand takes one value.
static Constant pin_operand(Run *run, SearchValue *value) {
    if (value_is_integer(value)) {
        return (Constant){.integer = number_pin(run, value)};
    }
    if (value->kind != VALUE_ATOM) {
        run->trouble =
            "no proof or difference was found, and a primitive looks inside a string or symbol";
        run_end(run, RUN_UNDEFINED);
    }
    return (Constant){.atom = value->atom};
}

static MachineValue make_atom(Search *search, const char *name) {
    SearchValue *known = map_get_string(&search->constants.atoms, name);
    return known ? known
                 : pool_atom(&search->constants, format_string(search->problem->arena, "%s", name));
}

static void apply_primitive(SymbolicMachine *machine, const Primitive *row,
                            const MachineValue *operands) {
    Run *run = run_of(machine);
    if (!burn(machine, row->arity)) {
        return;
    }
    if (row == run->search->is_bytes || row == run->search->is_string) {
        ConstantKind kind = row == run->search->is_bytes ? CONSTANT_BYTES : CONSTANT_STRING;
        machine_give(machine,
                     run->truths[input_atom_has_kind(run, look(machine, operands[0]), kind)]);
        return;
    }
    Constant constants[PRIMITIVE_MAX_ARITY], result;
    for (size_t i = 0; i < row->arity; i++) {
        constants[i] = pin_operand(run, look(machine, operands[i]));
        run_spend(run, 2 + integer_bits(constants[i].integer) / 64);
    }
    PrimitiveStatus status = primitive_apply(run->arena, row, constants, RUN_INTEGER_BITS, &result);
    if (status == PRIMITIVE_DONE) {
        machine_give(machine, result.atom ? make_atom(run->search, result.atom)
                                          : value_of_integer(machine->arena, result.integer));
    } else if (primitive_went_wrong(status)) {
        machine->status = MACHINE_WRONG;
    } else {
        stall(machine);
    }
}

static void give_one_of(Attempt *attempt, Results results) {
    size_t index = 0;
    if (results.count > 1) {
        if (attempt->picks_made == attempt->picks.count) {
            PUSH(attempt->run->arena, &attempt->picks, (Pick){0, results.count});
        }
        index = attempt->picks.items[attempt->picks_made++].index % results.count;
    }
    if (results.count == 0) {
        attempt->machine.status = MACHINE_STOPPED;
    } else if (results.items[index]->kind == VALUE_WRONG) {
        attempt->machine.status = MACHINE_WRONG;
    } else {
        machine_give(&attempt->machine, results.items[index]);
    }
}

static bool repeats_itself(Attempt *attempt, Watch *watch, SearchValue *function,
                           SearchValue *argument) {
    if (watch->function && watch->function->closure.code == function->closure.code &&
        watch->picks_made == attempt->picks_made &&
        values_identical(attempt->run, argument, watch->argument, CYCLE_EFFORT) &&
        values_identical(attempt->run, function, watch->function, CYCLE_EFFORT)) {
        return true;
    }
    watch->depth++;
    if ((watch->depth & (watch->depth - 1)) == 0) {
        *watch = (Watch){function, argument, watch->depth, attempt->picks_made};
    }
    return false;
}

static void call_value(SymbolicMachine *machine, MachineValue callee, MachineValue operand) {
    Attempt *attempt = (Attempt *)machine;
    SearchValue *function = look(machine, callee), *argument = (SearchValue *)operand;
    if (machine->frame && !burn(machine, argument ? FUEL_PER_OPERATION : 1)) {
        return;
    }
    if (function->kind == VALUE_TABLE) {
        give_one_of(attempt, table_call(attempt->run, function, argument));
        return;
    }
    assert(function->kind == VALUE_CLOSURE);
    Watch *watch = NEW(machine->arena, Watch);
    *watch = machine->frame ? *(const Watch *)machine->frame->call : (Watch){0};
    if (repeats_itself(attempt, watch, function, argument)) {
        machine->status = MACHINE_STOPPED;
    } else {
        machine_enter(machine, watch, function->closure.code, function->closure.captured, argument);
    }
}

static const Theory THEORY = {.truth = make_truth,
                              .tuple = make_tuple,
                              .closure = make_closure,
                              .item = take_item,
                              .has_known_shape = has_known_shape,
                              .has_shape = has_shape,
                              .is_not_zero = is_not_zero,
                              .compute = compute,
                              .primitive = apply_primitive,
                              .call = call_value};

// Makes no choice.
static bool cannot_be(SymbolicMachine *machine, MachineValue operand, ShapeKind kind) {
    if (!operand) {
        return false;
    }
    SearchValue *value = look(machine, operand);
    value = value->kind == VALUE_OPEN ? input_origin(value, &(Gap){GAP_NONE}) : value;
    return value_has_known_shape(value) ? value_shape(value).kind != kind
                                        : !input_allows(value->input, (Shape){.kind = kind});
}

// Whether the code from `start` to the next branch is sure to go wrong, if it is reached at all.
static bool is_doomed(SymbolicMachine *machine, const Frame *frame, const Instruction *start) {
    MachineValue *registers = frame->registers;
    for (const Instruction *at = start;
         at < start + LOOKAHEAD && at->action != DO_BRANCH && at->action != DO_RETURN; at++) {
        if (at->action == DO_CONSTANT) {
            registers[at->target] = at->constant;
        } else if (at->action == DO_CAPTURED) {
            registers[at->target] = machine_captured(machine, frame, at);
        } else if (at->action == DO_APPLY
                       ? cannot_be(machine, registers[at->first], SHAPE_FUNCTION)
                       : at->action == DO_BINARY && !operator_takes_atoms((Operator)at->number) &&
                             (cannot_be(machine, registers[at->first], SHAPE_INTEGER) ||
                              cannot_be(machine, registers[at->second], SHAPE_INTEGER))) {
            return true;
        }
        ++*machine->steps;
    }
    return false;
}

// The fuel ran out. But if a call that is in progress would go wrong on its return, the task has no
// value either way.
static bool fails_anyway(SymbolicMachine *machine) {
    const Instruction *at = machine->next;
    for (const Frame *frame = machine->frame; frame; at = frame->site, frame = frame->caller) {
        if (is_doomed(machine, frame, at)) {
            return true;
        }
    }
    return false;
}

static void perform(Attempt *attempt, Task task) {
    Run *run = attempt->run;
    SymbolicMachine *machine = &attempt->machine;
    *machine = (SymbolicMachine){.theory = &THEORY, .arena = run->arena, .steps = &attempt->work};
    attempt->picks_made = 0;
    call_value(machine, task.function, task.argument);
    machine_run(machine);
    if (machine->status == MACHINE_UNDEFINED) {
        run->trouble = machine->next->constant;
        run_end(run, RUN_UNDEFINED);
    }
    if (attempt->stalled && !run->search->problem->options.wrong && fails_anyway(machine)) {
        attempt->stalled = false;
    }
    run_spend(run, attempt->work);
    attempt->work = 0;
}

// Counts like an odometer. Returns false after the last way to pick.
static bool advance_picks(Attempt *attempt) {
    while (attempt->picks.count > 0 &&
           ++LAST(&attempt->picks).index == LAST(&attempt->picks).count) {
        attempt->picks.count--;
    }
    return attempt->picks.count > 0;
}

Results task_run(Run *run, Task task, uint64_t fuel) {
    if (task.function->kind == VALUE_TABLE) {
        return table_call(run, task.function, task.argument);
    }
    guard_check_stack();
    Attempt attempt = {.run = run, .fuel = fuel < INT64_MAX ? (int64_t)fuel : INT64_MAX};
    VECTOR(SearchValue *) values = {0};
    bool went_wrong = false;
    do {
        perform(&attempt, task);
        if (attempt.stalled) {
            return (Results){.stalled = true};
        }
        if (attempt.machine.status == MACHINE_RETURNED) {
            PUSH(run->arena, &values, (SearchValue *)attempt.machine.result);
        }
        went_wrong |= attempt.machine.status == MACHINE_WRONG;
    } while (advance_picks(&attempt));
    if (went_wrong && run->search->problem->options.wrong) {
        PUSH(run->arena, &values, run->wrong);
    }
    return (Results){.count = values.count, .items = values.items, .went_wrong = went_wrong};
}
