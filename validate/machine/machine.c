#include "validate/machine/machine.h"

#include "support/guard.h"

enum { STEPS_PER_CALL = 3, REGISTERS_PER_STEP = 4, LINKS_PER_STEP = 16, SHORT_TUPLE = 16 };

void machine_enter(SymbolicMachine *machine, const void *call, const Bytecode *code,
                   MachineValue captured, MachineValue argument) {
    *machine->steps += STEPS_PER_CALL + code->register_count / REGISTERS_PER_STEP;
    Frame *frame = NEW(machine->arena, Frame);
    *frame = (Frame){.call = call,
                     .code = code,
                     .captured = captured,
                     .registers = NEW_ARRAY(machine->arena, MachineValue, code->register_count),
                     .caller = machine->frame,
                     .site = machine->next,
                     .began = *machine->steps};
    frame->registers[0] = argument;
    machine->frame = frame;
    machine->next = code->instructions;
}

void machine_give(SymbolicMachine *machine, MachineValue result) {
    machine->frame->registers[machine->next++->target] = result;
}

void machine_leave(SymbolicMachine *machine, const Frame *frame, MachineValue result) {
    if (frame->caller) {
        machine->frame = frame->caller;
        machine->next = frame->site;
        machine_give(machine, result);
    } else {
        machine->status = MACHINE_RETURNED;
        machine->result = result;
    }
}

MachineValue machine_captured(SymbolicMachine *machine, const Frame *frame, const Instruction *at) {
    MachineValue captured = frame->captured;
    for (uint32_t i = 0; i < at->first; i++) {
        captured = machine->theory->item(machine, captured, 0);
    }
    *machine->steps += at->first / LINKS_PER_STEP;
    return machine->theory->item(machine, captured, at->number);
}

static MachineValue operand(const SymbolicMachine *machine, uint32_t index) {
    return machine->frame->registers[index];
}

// Whether the machine can go on with that answer.
static bool is_answered(SymbolicMachine *machine, Truth truth) {
    machine->status = truth == TRUTH_UNKNOWN ? MACHINE_STOPPED : machine->status;
    return truth != TRUTH_UNKNOWN;
}

static bool require(SymbolicMachine *machine, Truth truth) {
    machine->status = truth == TRUTH_FALSE ? MACHINE_WRONG : machine->status;
    return is_answered(machine, truth) && truth == TRUTH_TRUE;
}

static bool require_shape(SymbolicMachine *machine, MachineValue value, ShapeKind kind,
                          size_t length) {
    ShapeTest test = {value, kind, length, NULL};
    return require(machine, machine->theory->has_shape(machine, test, PURPOSE_REQUIRE));
}

// == and != take two integers or two atoms. An operand whose shape is known says which.
static void run_binary(SymbolicMachine *machine, const Instruction *at) {
    const Theory *theory = machine->theory;
    Operator op = (Operator)at->number;
    MachineValue left = operand(machine, at->first), right = operand(machine, at->second);
    ShapeKind kind = SHAPE_INTEGER;
    if (operator_takes_atoms(op)) {
        ShapeTest test = {.subject = theory->has_known_shape(machine, left) ? left : right, kind};
        Truth truth = theory->has_shape(machine, test, PURPOSE_CHOOSE);
        if (!is_answered(machine, truth)) {
            return;
        }
        kind = truth == TRUTH_TRUE ? SHAPE_INTEGER : SHAPE_ATOM;
    }
    if (require_shape(machine, left, kind, 0) && require_shape(machine, right, kind, 0) &&
        (!operator_divides(op) ||
         require(machine, theory->is_not_zero(machine, right, PURPOSE_REQUIRE)))) {
        theory->compute(machine, op, left, right);
    }
}

static void run_primitive(SymbolicMachine *machine, const Instruction *at) {
    const Primitive *row = at->constant;
    MachineValue operands[PRIMITIVE_MAX_ARITY] = {0};
    for (size_t i = 0; i < row->arity; i++) {
        operands[i] = machine->theory->item(machine, operand(machine, at->first), i);
        if (!require_shape(machine, operands[i], shape_of_kind(row->operands[i]).kind, 0)) {
            return;
        }
    }
    machine->theory->primitive(machine, row, operands);
}

static void run_is(SymbolicMachine *machine, const Instruction *at) {
    ShapeTest test = {operand(machine, at->first), at->second, at->number, at->constant};
    Truth truth = machine->theory->has_shape(machine, test, PURPOSE_CHOOSE);
    if (is_answered(machine, truth)) {
        machine_give(machine, machine->theory->truth(machine, truth == TRUTH_TRUE));
    }
}

static void run_branch(SymbolicMachine *machine, const Instruction *at) {
    MachineValue condition = operand(machine, at->first);
    if (require_shape(machine, condition, SHAPE_INTEGER, 0)) {
        Truth truth = machine->theory->is_not_zero(machine, condition, PURPOSE_CHOOSE);
        if (is_answered(machine, truth)) {
            machine->next += truth == TRUTH_TRUE ? 1 : at->number;
        }
    }
}

static void run_tuple(SymbolicMachine *machine, const Instruction *at) {
    MachineValue few[SHORT_TUPLE];
    MachineValue *items =
        at->number <= SHORT_TUPLE ? few : NEW_ARRAY(machine->arena, MachineValue, at->number);
    for (size_t i = 0; i < at->number; i++) {
        items[i] = operand(machine, at[1 + i].first);
    }
    machine_give(machine, machine->theory->tuple(machine, at->number, items));
    machine->next += at->number;
}

static void run_unpack(SymbolicMachine *machine, const Instruction *at) {
    MachineValue tuple = operand(machine, at->first);
    if (require_shape(machine, tuple, SHAPE_TUPLE, at->number)) {
        for (size_t i = 0; i < at->number; i++) {
            machine->frame->registers[at->target + i] = machine->theory->item(machine, tuple, i);
        }
        *machine->steps += at->number;
        machine->next++;
    }
}

static void run_call(SymbolicMachine *machine, const Instruction *at) {
    bool is_thunk = at->action == DO_FORCE;
    MachineValue function = operand(machine, at->first);
    if (require_shape(machine, function, is_thunk ? SHAPE_THUNK : SHAPE_FUNCTION, 0)) {
        machine->theory->call(machine, function, is_thunk ? NULL : operand(machine, at->second));
    }
}

static void run_instruction(SymbolicMachine *machine, const Instruction *at) {
    const Theory *theory = machine->theory;
    const Frame *frame = machine->frame;
    switch (at->action) {
    case DO_CONSTANT:
        machine_give(machine, at->constant);
        break;
    case DO_CAPTURED:
        machine_give(machine, machine_captured(machine, frame, at));
        break;
    case DO_LINK:
        machine_give(machine, frame->captured);
        break;
    case DO_SIBLING:
        machine_give(machine,
                     theory->closure(machine, &frame->code->siblings[at->number], frame->captured));
        break;
    case DO_CLOSURE:
        machine_give(machine, theory->closure(machine, at->constant, operand(machine, at->first)));
        break;
    case DO_TUPLE:
        run_tuple(machine, at);
        break;
    case DO_UNPACK:
        run_unpack(machine, at);
        break;
    case DO_BINARY:
        run_binary(machine, at);
        break;
    case DO_PRIMITIVE:
        run_primitive(machine, at);
        break;
    case DO_IS:
        run_is(machine, at);
        break;
    case DO_APPLY:
    case DO_FORCE:
        run_call(machine, at);
        break;
    case DO_BRANCH:
        run_branch(machine, at);
        break;
    case DO_RETURN:
        machine_leave(machine, frame, operand(machine, at->first));
        break;
    case DO_WRONG:
        machine->status = MACHINE_WRONG;
        break;
    case DO_UNDEFINED:
        machine->status = MACHINE_UNDEFINED;
        break;
    case DO_ITEM:
        UNREACHABLE();
    }
}

void machine_run(SymbolicMachine *machine) {
    while (machine->status == MACHINE_RUNS) {
        ++*machine->steps;
        run_instruction(machine, machine->next);
    }
}
