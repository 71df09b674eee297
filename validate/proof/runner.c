#include "validate/proof/runner.h"
#include "support/guard.h"

enum { FIRST_SLICE = 200, STEPS_PER_CALL = 3, REGISTERS_PER_STEP = 4, SHORT_TUPLE = 16 };

enum { FOLDED_BITS = 1 << 16 };

typedef struct {
    Runner *runner;
    Facts *facts;
    SymbolicStore *values;
    uint64_t calls;
} Run;

static void enter(Runner *runner, SymbolicStore *values, const Symbolic *call) {
    const Bytecode *code = call_code(call);
    values_spend(values, STEPS_PER_CALL + code->register_count / REGISTERS_PER_STEP);
    Frame *frame = NEW(values->arena, Frame);
    *frame = (Frame){call, NEW_ARRAY(values->arena, const Symbolic *, code->register_count),
                     runner->frame, runner->next, values->algebra.work};
    frame->registers[0] = call->items[1];
    runner->frame = frame;
    runner->next = code->instructions;
}

Runner runner_start(SymbolicStore *values, const Symbolic *call) {
    Runner runner = {.status = call->count ? RUNNER_RUNS : RUNNER_ENDLESS, .slice = FIRST_SLICE};
    if (call->count) {
        enter(&runner, values, call);
    }
    return runner;
}

// Ends the current instruction.
static void give(Runner *runner, const Symbolic *result) {
    runner->frame->registers[runner->next++->target] = result;
}

static void leave(Runner *runner, const Frame *frame, const Symbolic *result) {
    if (frame->caller) {
        runner->frame = frame->caller;
        runner->next = frame->site;
        give(runner, result);
    } else {
        runner->status = RUNNER_RETURNED;
        runner->value = result;
    }
}

static const Symbolic *operand(const Run *run, uint32_t index) {
    return facts_resolve(run->facts, run->runner->frame->registers[index]);
}

// Stops the runner if the facts have no answer.
static Truth ask(Run *run, Question question, RunnerStatus stop) {
    Truth truth = facts_decide(run->facts, question);
    if (truth == TRUTH_UNKNOWN) {
        run->runner->status = stop;
        run->runner->question = question;
    }
    return truth;
}

static bool require(Run *run, Question question) {
    Truth truth = ask(run, question, RUNNER_REQUIRES);
    if (truth == TRUTH_FALSE) {
        run->runner->status = RUNNER_WRONG;
    }
    return truth == TRUTH_TRUE;
}

static bool require_shape(Run *run, uint32_t index, ShapeKind shape, size_t length) {
    return require(run, (Question){NULL, operand(run, index), shape, length, NULL});
}

static void give_integer(Run *run, const Polynomial *number) {
    give(run->runner, value_number(run->values, VALUE_INTEGER, number));
}

// == and != take two integers or two atoms.
static bool require_comparable(Run *run, const Instruction *at) {
    const Symbolic *first = operand(run, at->first), *second = operand(run, at->second);
    Question integers = {.subject = first->kind == VALUE_UNKNOWN ? second : first, SHAPE_INTEGER};
    Truth truth = ask(run, integers, RUNNER_BRANCHES);
    ShapeKind shape = truth == TRUTH_TRUE ? SHAPE_INTEGER : SHAPE_ATOM;
    return truth != TRUTH_UNKNOWN && require_shape(run, at->first, shape, 0) &&
           require_shape(run, at->second, shape, 0);
}

// The divisor is not 0. Z3 is weak on an unknown divisor, so a % b is then a - a / b * b.
static const Polynomial *compute(Algebra *algebra, Operator op, const Polynomial *left,
                                 const Polynomial *right) {
    if (op != OPERATOR_REMAINDER || right->count == 0) {
        return polynomial_apply(algebra, op, left, right);
    }
    const Polynomial *quotient = polynomial_apply(algebra, OPERATOR_DIVIDE, left, right);
    return polynomial_apply(algebra, OPERATOR_SUBTRACT, left,
                            polynomial_apply(algebra, OPERATOR_MULTIPLY, quotient, right));
}

static void run_binary(Run *run, const Instruction *at) {
    Operator op = (Operator)at->number;
    bool ready = operator_takes_atoms(op) ? require_comparable(run, at)
                                          : require_shape(run, at->first, SHAPE_INTEGER, 0) &&
                                                require_shape(run, at->second, SHAPE_INTEGER, 0);
    if (!ready) {
        return;
    }
    const Polynomial *left = operand(run, at->first)->number;
    const Polynomial *right = operand(run, at->second)->number;
    if (!operator_divides(op) || require(run, (Question){.condition = right})) {
        give_integer(run, compute(&run->values->algebra, op, left, right));
    }
}

// Gives false unless the operands are known constants, and the row's function settles the call.
static bool fold_primitive(Run *run, const Primitive *row, const Symbolic *const *operands) {
    Constant constants[PRIMITIVE_MAX_ARITY], result;
    for (size_t i = 0; i < row->arity; i++) {
        if (!value_as_constant(run->values, operands[i], &constants[i])) {
            return false;
        }
    }
    PrimitiveStatus status =
        primitive_apply(run->values->arena, row, constants, FOLDED_BITS, &result);
    if (status == PRIMITIVE_DONE) {
        give(run->runner, value_constant(run->values, result));
    } else if (primitive_went_wrong(status)) {
        run->runner->status = RUNNER_WRONG;
    }
    return status == PRIMITIVE_DONE || primitive_went_wrong(status);
}

// Its result is an uninterpreted function of its operands, and so is whether it goes wrong.
static void run_primitive(Run *run, const Instruction *at) {
    const Primitive *row = at->constant;
    Algebra *algebra = &run->values->algebra;
    const Symbolic *const *given = operand(run, at->first)->items, *operands[PRIMITIVE_MAX_ARITY];
    int32_t index = (int32_t)primitive_index(row);
    const Polynomial *result = polynomial_small(algebra, index),
                     *returns = polynomial_small(algebra, -1 - index);
    for (size_t i = 0; i < row->arity; i++) {
        Question kind = {.subject = facts_resolve(run->facts, given[i]),
                         .shape = shape_of_kind(row->operands[i]).kind};
        if (!require(run, kind)) {
            return;
        }
        const Symbolic *known = facts_resolve(run->facts, given[i]);
        operands[i] = value_number(run->values, known->kind,
                                   knowledge_simplify(&run->facts->knowledge, known->number));
        result = polynomial_opaque(algebra, result, operands[i]->number);
        returns = polynomial_opaque(algebra, returns, operands[i]->number);
    }
    if (fold_primitive(run, row, operands)) {
        return;
    }

    if (primitive_is_total(row) || require(run, (Question){.condition = returns})) {
        give(run->runner,
             value_number(run->values, row->result == CONSTANT_INTEGER ? VALUE_INTEGER : VALUE_ATOM,
                          result));
    }
}

static void run_is(Run *run, const Instruction *at) {
    Question question = {NULL, operand(run, at->first), at->second, at->number, at->constant};
    Truth truth = ask(run, question, RUNNER_BRANCHES);
    if (truth != TRUTH_UNKNOWN) {
        give_integer(run, polynomial_small(&run->values->algebra, truth == TRUTH_TRUE));
    }
}

static void run_branch(Run *run, const Instruction *at) {
    if (require_shape(run, at->first, SHAPE_INTEGER, 0)) {
        Question question = {.condition = operand(run, at->first)->number};
        Truth truth = ask(run, question, RUNNER_BRANCHES);
        run->runner->next += truth == TRUTH_TRUE ? 1 : truth == TRUTH_FALSE ? at->number : 0;
    }
}

static void run_tuple(Run *run, const Instruction *at) {
    const Symbolic *few[SHORT_TUPLE];
    const Symbolic **items = at->number <= SHORT_TUPLE
                                 ? few
                                 : NEW_ARRAY(run->values->arena, const Symbolic *, at->number);
    for (size_t i = 0; i < at->number; i++) {
        items[i] = run->runner->frame->registers[at[1 + i].first];
    }
    give(run->runner, value_tuple(run->values, at->number, items));
    run->runner->next += at->number;
}

static void run_unpack(Run *run, const Instruction *at) {
    if (require_shape(run, at->first, SHAPE_TUPLE, at->number)) {
        const Symbolic *tuple = operand(run, at->first);
        for (size_t i = 0; i < at->number; i++) {
            run->runner->frame->registers[at->target + i] = tuple->items[i];
        }
        values_spend(run->values, at->number);
        run->runner->next++;
    }
}

static void run_call(Run *run, const Instruction *at) {
    Runner *runner = run->runner;
    bool thunk = at->action == DO_FORCE;
    if (!require_shape(run, at->first, thunk ? SHAPE_THUNK : SHAPE_FUNCTION, 0)) {
        return;
    }
    const Symbolic *argument =
        thunk ? value_unit(run->values) : runner->frame->registers[at->second];
    const Symbolic *call = value_pair(run->values, operand(run, at->first), argument);
    if (!call_code(call)) {
        runner->status = RUNNER_CALLS;
        runner->value = call;
        return;
    }
    enter(runner, run->values, call);
    if (++run->calls >= runner->slice || values_exhausted(run->values)) {
        runner->status = RUNNER_PAUSED;
    }
}

static void run_instruction(Run *run, const Instruction *at) {
    Runner *runner = run->runner;
    const Frame *frame = runner->frame;
    const Symbolic *closure = frame->call->items[0], *captured = closure->items[0];
    switch (at->action) {
    case DO_CONSTANT:
        give(runner, at->constant);
        break;
    case DO_CAPTURED:
        give(runner, captured->items[at->number]);
        break;
    case DO_SIBLING:
        give(runner, value_closure(run->values, &closure->code->siblings[at->number], captured));
        break;
    case DO_CLOSURE:
        give(runner, value_closure(run->values, at->constant, frame->registers[at->first]));
        break;
    case DO_TUPLE:
        run_tuple(run, at);
        break;
    case DO_UNPACK:
        run_unpack(run, at);
        break;
    case DO_BINARY:
        run_binary(run, at);
        break;
    case DO_PRIMITIVE:
        run_primitive(run, at);
        break;
    case DO_IS:
        run_is(run, at);
        break;
    case DO_APPLY:
    case DO_FORCE:
        run_call(run, at);
        break;
    case DO_BRANCH:
        run_branch(run, at);
        break;
    case DO_RETURN:
        leave(runner, frame, frame->registers[at->first]);
        break;
    case DO_WRONG:
        runner->status = RUNNER_WRONG;
        break;
    case DO_UNDEFINED:
        runner->status = RUNNER_UNDEFINED;
        break;
    case DO_ITEM:
        UNREACHABLE();
    }
}

void runner_run(Runner *runner, Facts *facts) {
    Run run = {runner, facts, facts->values, 0};
    if (runner->status == RUNNER_BRANCHES || runner->status == RUNNER_REQUIRES) {
        if (facts_decide(facts, runner->question) == TRUTH_UNKNOWN) {
            return;
        }
        if (runner->status == RUNNER_BRANCHES) {
            runner->last_choice = run.values->algebra.work;
        }
        runner->status = RUNNER_RUNS;
    }
    while (runner->status == RUNNER_RUNS) {
        values_spend(run.values, 1);
        run_instruction(&run, runner->next);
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
    if (outcome->result && frame) {
        leave(runner, frame, outcome->result);
    } else if (outcome->result) {
        give(runner, outcome->result);
    }
}

bool runner_finished(const Runner *runner) {
    RunnerStatus status = runner->status;
    return status == RUNNER_RETURNED || status == RUNNER_WRONG || status == RUNNER_ENDLESS ||
           status == RUNNER_UNDEFINED;
}
