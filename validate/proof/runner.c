#include "validate/proof/runner.h"

#include "validate/proof/bitwise.h"

enum { FIRST_SLICE = 200, FOLDED_BITS = 1 << 16 };

typedef struct {
    SymbolicMachine machine;
    Runner *runner;
    Facts *facts;
    uint64_t calls;
} Slice;

static Facts *facts_of(SymbolicMachine *machine) {
    return ((Slice *)machine)->facts;
}

static SymbolicStore *values_of(SymbolicMachine *machine) {
    return facts_of(machine)->values;
}

static const Symbolic *resolve(SymbolicMachine *machine, MachineValue value) {
    return facts_resolve(facts_of(machine), value);
}

static Runner *stop(SymbolicMachine *machine, RunnerStatus status) {
    Runner *runner = ((Slice *)machine)->runner;
    machine->status = MACHINE_STOPPED;
    runner->status = status;
    return runner;
}

static MachineValue make_truth(SymbolicMachine *machine, bool holds) {
    SymbolicStore *values = values_of(machine);
    return value_number(values, VALUE_INTEGER, polynomial_small(&values->algebra, holds));
}

static MachineValue make_tuple(SymbolicMachine *machine, size_t count, const MachineValue *items) {
    return value_tuple(values_of(machine), count, (const Symbolic *const *)items);
}

static MachineValue make_closure(SymbolicMachine *machine, const Bytecode *code,
                                 MachineValue captured) {
    return value_closure(values_of(machine), code, captured);
}

static MachineValue take_item(SymbolicMachine *machine, MachineValue tuple, size_t index) {
    return resolve(machine, tuple)->items[index];
}

// Stops the runner if the facts have no answer.
static Truth ask(SymbolicMachine *machine, Question question, Purpose purpose) {
    Truth truth = facts_decide(facts_of(machine), question);
    if (truth == TRUTH_UNKNOWN) {
        stop(machine, purpose == PURPOSE_CHOOSE ? RUNNER_BRANCHES : RUNNER_REQUIRES)->question =
            question;
    }
    return truth;
}

static bool has_known_shape(SymbolicMachine *machine, MachineValue value) {
    return resolve(machine, value)->kind != VALUE_UNKNOWN;
}

static Truth has_shape(SymbolicMachine *machine, ShapeTest test, Purpose purpose) {
    Question question = {NULL, resolve(machine, test.subject), test.kind, test.length, test.atom};
    return ask(machine, question, purpose);
}

static Truth is_not_zero(SymbolicMachine *machine, MachineValue integer, Purpose purpose) {
    return ask(machine, (Question){.condition = resolve(machine, integer)->number}, purpose);
}

// Z3 is weak on an unknown divisor, so a % b is then a - a / b * b.
static void compute(SymbolicMachine *machine, Operator op, MachineValue left, MachineValue right) {
    SymbolicStore *values = values_of(machine);
    Algebra *algebra = &values->algebra;
    const Polynomial *a = resolve(machine, left)->number, *b = resolve(machine, right)->number;
    bool by_quotient = op == OPERATOR_REMAINDER && b->count > 0;
    const Polynomial *result = polynomial_apply(algebra, by_quotient ? OPERATOR_DIVIDE : op, a, b);
    if (by_quotient) {
        result = polynomial_apply(algebra, OPERATOR_SUBTRACT, a,
                                  polynomial_apply(algebra, OPERATOR_MULTIPLY, result, b));
    }
    machine_give(machine, value_number(values, VALUE_INTEGER, result));
}

// Gives false unless the operands are known constants, and the row's function settles the call.
static bool fold_primitive(SymbolicMachine *machine, const Primitive *row,
                           const Symbolic *const *operands) {
    SymbolicStore *values = values_of(machine);
    Constant constants[PRIMITIVE_MAX_ARITY], result;
    for (size_t i = 0; i < row->arity; i++) {
        if (!value_as_constant(values, operands[i], &constants[i])) {
            return false;
        }
    }
    PrimitiveStatus status = primitive_apply(values->arena, row, constants, FOLDED_BITS, &result);
    if (status == PRIMITIVE_DONE) {
        machine_give(machine, value_constant(values, result));
    } else if (primitive_went_wrong(status)) {
        machine->status = MACHINE_WRONG;
    }
    return status == PRIMITIVE_DONE || primitive_went_wrong(status);
}

// Its result is an uninterpreted function of its operands, and so is whether it goes wrong.
static void apply_primitive(SymbolicMachine *machine, const Primitive *row,
                            const MachineValue *given) {
    SymbolicStore *values = values_of(machine);
    Algebra *algebra = &values->algebra;
    const Symbolic *operands[PRIMITIVE_MAX_ARITY] = {0};
    int32_t index = (int32_t)primitive_index(row);
    const Polynomial *result = polynomial_small(algebra, index),
                     *returns = polynomial_small(algebra, -1 - index);
    size_t arity = row->arity;
    for (size_t i = 0; i < arity; i++) {
        const Symbolic *known = resolve(machine, given[i]);
        operands[i] = value_number(
            values, known->kind, knowledge_simplify(&facts_of(machine)->knowledge, known->number));
        result = polynomial_opaque(algebra, result, operands[i]->number);
        returns = polynomial_opaque(algebra, returns, operands[i]->number);
    }
    if (fold_primitive(machine, row, operands)) {
        return;
    }
    bool has_laws = arity == 2 && is_bitwise(row);
    values->met_bitwise |= has_laws;
    if (has_laws && values->uses_bitwise_laws) {
        const Polynomial *law = bitwise_law(algebra, row, operands[0]->number, operands[1]->number);
        result = law ? law : result;
    }
    Truth truth = primitive_is_total(row)
                      ? TRUTH_TRUE
                      : ask(machine, (Question){.condition = returns}, PURPOSE_REQUIRE);
    if (truth == TRUTH_TRUE) {
        SymbolicKind kind = row->result == CONSTANT_INTEGER ? VALUE_INTEGER : VALUE_ATOM;
        machine_give(machine, value_number(values, kind, result));
    } else if (truth == TRUTH_FALSE) {
        machine->status = MACHINE_WRONG;
    }
}

static void enter(SymbolicMachine *machine, const Symbolic *call) {
    machine_enter(machine, call, call_code(call), call->items[0]->items[0], call->items[1]);
}

static void call_value(SymbolicMachine *machine, MachineValue function, MachineValue argument) {
    Slice *slice = (Slice *)machine;
    SymbolicStore *values = values_of(machine);
    argument = argument ? argument : value_unit(values);
    const Symbolic *call = value_pair(values, resolve(machine, function), argument);
    if (!call_code(call)) {
        stop(machine, RUNNER_CALLS)->value = call;
        return;
    }
    enter(machine, call);
    if (++slice->calls >= slice->runner->slice || values_exhausted(values)) {
        stop(machine, RUNNER_PAUSED);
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

static SymbolicMachine machine_of(const Runner *runner, SymbolicStore *values) {
    return (SymbolicMachine){.theory = &THEORY,
                             .arena = values->arena,
                             .steps = &values->algebra.work,
                             .frame = runner->frame,
                             .next = runner->next};
}

static void follow(Runner *runner, const SymbolicMachine *machine) {
    runner->frame = machine->frame;
    runner->next = machine->next;
    switch (machine->status) {
    case MACHINE_RUNS:
    case MACHINE_STOPPED:
        break;
    case MACHINE_RETURNED:
        runner->status = RUNNER_RETURNED;
        runner->value = machine->result;
        break;
    case MACHINE_WRONG:
        runner->status = RUNNER_WRONG;
        break;
    case MACHINE_UNDEFINED:
        runner->status = RUNNER_UNDEFINED;
        break;
    }
}

static MachineValue make_constant(void *values, Constant constant) {
    return value_constant(values, constant);
}

static bool is_exhausted(void *values) {
    return values_exhausted(values);
}

BytecodeCompiler runner_compiler(SymbolicStore *values) {
    return (BytecodeCompiler){.arena = values->arena,
                              .steps = &values->algebra.work,
                              .engine = values,
                              .constant = make_constant,
                              .must_stop = is_exhausted};
}

const Symbolic *compile_thunk(BytecodeCompiler *compiler, const Term *term) {
    const Bytecode *code = bytecode_compile(compiler, term);
    return code ? value_closure(compiler->engine, code, value_unit(compiler->engine)) : NULL;
}

Runner runner_start(SymbolicStore *values, const Symbolic *call) {
    Runner runner = {.status = call->count ? RUNNER_RUNS : RUNNER_ENDLESS, .slice = FIRST_SLICE};
    if (call->count) {
        SymbolicMachine machine = machine_of(&runner, values);
        enter(&machine, call);
        follow(&runner, &machine);
    }
    return runner;
}

void runner_run(Runner *runner, Facts *facts) {
    if (runner->status == RUNNER_BRANCHES || runner->status == RUNNER_REQUIRES) {
        if (facts_decide(facts, runner->question) == TRUTH_UNKNOWN) {
            return;
        }
        if (runner->status == RUNNER_BRANCHES) {
            runner->last_choice = facts->values->algebra.work;
        }
        runner->status = RUNNER_RUNS;
    }
    if (runner->status == RUNNER_RUNS) {
        Slice slice = {machine_of(runner, facts->values), runner, facts, 0};
        machine_run(&slice.machine);
        follow(runner, &slice.machine);
    }
    if (runner->status != RUNNER_PAUSED) {
        runner->slice = FIRST_SLICE;
    }
}

void runner_step(Runner *runner, Facts *facts) {
    runner->status = runner->status == RUNNER_PAUSED ? RUNNER_RUNS : runner->status;
    runner->slice = 1;
    runner_run(runner, facts);
}

void runner_resume(Runner *runner) {
    if (runner->status == RUNNER_PAUSED) {
        runner->status = RUNNER_RUNS;
        runner->slice *= 2;
    }
}

const Symbolic *runner_call(const Runner *runner, const Frame *frame) {
    return frame ? frame->call : runner->value;
}

void runner_end_call(Runner *runner, SymbolicStore *values, const Frame *frame,
                     const Outcome *outcome) {
    runner->status = outcome->result ? RUNNER_RUNS : RUNNER_WRONG;
    runner->slice = FIRST_SLICE;
    runner->last_choice = values->algebra.work;
    if (outcome->result) {
        SymbolicMachine machine = machine_of(runner, values);
        if (frame) {
            machine_leave(&machine, frame, outcome->result);
        } else {
            machine_give(&machine, outcome->result);
        }
        follow(runner, &machine);
    }
}

bool runner_finished(const Runner *runner) {
    RunnerStatus status = runner->status;
    return status == RUNNER_RETURNED || status == RUNNER_WRONG || status == RUNNER_ENDLESS ||
           status == RUNNER_UNDEFINED;
}
