#include "validate/search/machine.h"

#include "support/guard.h"
#include "validate/search/number.h"
#include "validate/search/table.h"

enum { CYCLE_EFFORT = 40 };

typedef enum { FAILURE_WRONG, FAILURE_EMPTY, FAILURE_STALLED } Failure;

// Where a table gave several results. The task runs once for each way to pick among them.
typedef struct {
    size_t index, count;
} Pick;

typedef struct {
    Run *run;
    int64_t fuel;
    Failure failure; // why the last evaluation gave NULL
    VECTOR(Pick) picks;
    size_t picks_made;
    const Term *last_tail;
} Machine;

// Brent's method on the calls in progress: each is compared with one that it is part of.
typedef struct {
    SearchValue *function, *argument;
    uint64_t depth;
    size_t picks_made;
} Watch;

// Where evaluation goes on in tail position.
typedef struct {
    SearchCode *code;
    const Chain *environment;
    Watch watch;
} Frame;

static SearchValue *fail(Machine *machine, Failure failure) {
    machine->failure = failure;
    return NULL;
}

static SearchValue *evaluate(Machine *machine, Frame frame);

static bool is_leaf(const SearchCode *code) {
    return code->kind == TERM_VARIABLE || code->kind == TERM_INTEGER || code->kind == TERM_ATOM;
}

static SearchValue *leaf_value(const SearchCode *code, const Chain *environment) {
    return code->kind == TERM_VARIABLE ? chain_at(environment, code->height)->value
                                       : code->constant;
}

static SearchValue *evaluate_part(Machine *machine, const Frame *frame, size_t index) {
    SearchCode *part = frame->code->parts[index];
    if (is_leaf(part)) {
        machine->fuel--;
        return leaf_value(part, frame->environment);
    }
    return evaluate(machine, (Frame){part, frame->environment, frame->watch});
}

static bool is_kind(Machine *machine, SearchValue **value, ShapeKind kind) {
    if ((*value)->kind != VALUE_OPEN) {
        return value_shape(*value).kind == kind;
    }
    bool is = input_needs_shape(machine->run, *value, (Shape){.kind = kind});
    *value = input_look(machine->run, *value);
    return is;
}

static bool is_integer(Machine *machine, SearchValue **value) {
    if ((*value)->kind != VALUE_INTEGER && !is_kind(machine, value, SHAPE_INTEGER)) {
        return false;
    }
    if ((*value)->kind == VALUE_NUMBER) {
        number_settle(machine->run, *value);
    }
    return true;
}

static SearchValue *compute(Machine *machine, Operator op, Integer a, Integer b) {
    Run *run = machine->run;
    Integer result;
    uint64_t words_a = integer_bits(a) / 64, words_b = integer_bits(b) / 64;
    if (words_a + words_b > 0) {
        bool is_long = op == OPERATOR_MULTIPLY || operator_divides(op);
        uint64_t work = (words_a + words_b) / 2 + (is_long ? words_a * words_b / 64 : 0) + 4;
        machine->fuel -= (int64_t)work;
        if (machine->fuel < 0) {
            return fail(machine, FAILURE_STALLED);
        }
        run_spend(run, work);
    }
    if (integer_apply(run->arena, op, a, b, RUN_INTEGER_BITS, &result) != ARITHMETIC_DONE) {
        return fail(machine, FAILURE_STALLED);
    }
    if (operator_compares(op)) {
        return run->truths[integer_sign(result)];
    }
    SearchValue *value = value_new(run->arena, VALUE_INTEGER);
    value->integer = result;
    return value;
}

static SearchValue *operate(Machine *machine, const SearchCode *code, SearchValue *left,
                            SearchValue *right) {
    Run *run = machine->run;
    Operator op = term_operator(code->term);
    if (!is_integer(machine, &left)) {
        if (!operator_takes_atoms(op) || !is_kind(machine, &right, SHAPE_ATOM) ||
            !is_kind(machine, &left, SHAPE_ATOM)) {
            return fail(machine, FAILURE_WRONG);
        }
        return run->truths[input_is_atom(run, left, right) == (op == OPERATOR_EQUAL)];
    }
    if (!is_integer(machine, &right) || (operator_divides(op) && !number_holds(run, right, code))) {
        return fail(machine, FAILURE_WRONG);
    }
    if (left->kind == VALUE_INTEGER && right->kind == VALUE_INTEGER) {
        return compute(machine, op, left->integer, right->integer);
    }
    return number_apply(run, op, left, right);
}

// An operand ran out of fuel. But if `value` is known not to have the shape that the operation
// needs, the whole has no value either way.
static SearchValue *fail_anyway(Machine *machine, SearchValue *value, ShapeKind kind) {
    if (machine->failure != FAILURE_STALLED || machine->run->search->problem->options.wrong) {
        return NULL;
    }
    value = input_look(machine->run, value);
    value = value->kind == VALUE_OPEN ? input_origin(value, &(Gap){GAP_NONE}) : value;
    bool may_fit = value_has_known_shape(value) ? value_shape(value).kind == kind
                                                : input_allows(value->input, (Shape){.kind = kind});
    return may_fit ? NULL : fail(machine, FAILURE_EMPTY);
}

static SearchValue *evaluate_binary(Machine *machine, const Frame *frame) {
    SearchValue *left = evaluate_part(machine, frame, 0);
    SearchValue *right = left ? evaluate_part(machine, frame, 1) : NULL;
    if (right) {
        return operate(machine, frame->code, left, right);
    }
    const SearchCode *second = frame->code->parts[1];
    if (operator_takes_atoms(term_operator(frame->code->term)) || (!left && !is_leaf(second))) {
        return NULL;
    }
    return fail_anyway(machine, left ? left : leaf_value(second, frame->environment),
                       SHAPE_INTEGER);
}

// The table's function needs constants, so each operand takes one value.
static Constant pin_operand(Run *run, SearchValue *value) {
    if (value_is_integer(value)) {
        return (Constant){.integer = number_pin(run, value)};
    }
    if (value->kind != VALUE_ATOM) {
        run->trouble =
            "a primitive looks inside an atom of the input, which the search cannot vary";
        run_end(run, RUN_UNDEFINED);
    }
    return (Constant){.atom = value->atom};
}

static SearchValue *evaluate_primitive(Machine *machine, const Frame *frame) {
    Run *run = machine->run;
    const Primitive *row = frame->code->term->primitive.row;
    SearchValue *operands[PRIMITIVE_MAX_ARITY] = {0};
    for (size_t i = 0; i < row->arity; i++) {
        operands[i] = evaluate_part(machine, frame, i);
        if (!operands[i]) {
            return NULL;
        }
    }
    for (size_t i = 0; i < row->arity; i++) {
        if (!is_kind(machine, &operands[i], shape_of_kind(row->operands[i]).kind)) {
            return fail(machine, FAILURE_WRONG);
        }
    }
    if (row == run->search->is_bytes || row == run->search->is_string) {
        ConstantKind kind = row == run->search->is_bytes ? CONSTANT_BYTES : CONSTANT_STRING;
        return run->truths[input_atom_has_kind(run, operands[0], kind)];
    }
    Constant constants[PRIMITIVE_MAX_ARITY], result;
    for (size_t i = 0; i < row->arity; i++) {
        constants[i] = pin_operand(run, operands[i]);
        run_spend(run, 2 + integer_bits(constants[i].integer) / 64);
    }
    PrimitiveStatus status = primitive_apply(run->arena, row, constants, RUN_INTEGER_BITS, &result);
    if (status != PRIMITIVE_DONE) {
        return fail(machine, primitive_went_wrong(status) ? FAILURE_WRONG : FAILURE_STALLED);
    }
    if (result.atom) {
        Search *search = run->search;
        SearchValue *known = map_get_string(&search->compiler.atoms, result.atom);
        return known ? known
                     : code_atom(&search->compiler,
                                 format_string(search->problem->arena, "%s", result.atom));
    }
    SearchValue *value = value_new(run->arena, VALUE_INTEGER);
    value->integer = result.integer;
    return value;
}

static SearchValue *evaluate_is(Machine *machine, const Frame *frame) {
    Run *run = machine->run;
    SearchValue *value = evaluate_part(machine, frame, 0), *atom = frame->code->constant;
    if (!value) {
        return NULL;
    }
    return run->truths[atom ? input_is_atom(run, value, atom)
                            : input_has_shape(run, value, frame->code->term->is.shape)];
}

static SearchValue *evaluate_tuple(Machine *machine, const Frame *frame) {
    Arena *arena = machine->run->arena;
    size_t count = frame->code->term->tuple.count;
    SearchValue **items = NEW_ARRAY(arena, SearchValue *, count);
    run_spend(machine->run, count);
    for (size_t i = 0; i < count; i++) {
        items[i] = evaluate_part(machine, frame, i);
        if (!items[i]) {
            return NULL;
        }
    }
    SearchValue *tuple = value_new(arena, VALUE_TUPLE);
    tuple->tuple.count = count;
    tuple->tuple.items = items;
    return tuple;
}

static SearchValue *close_over(Machine *machine, SearchCode *code, const Chain *environment) {
    SearchValue *closure = value_new(machine->run->arena, VALUE_CLOSURE);
    closure->closure.code = code;
    closure->closure.environment = environment;
    return closure;
}

static void bind(Machine *machine, Frame *frame, SearchValue *value) {
    frame->environment = chain_push(machine->run->arena, frame->environment, NULL, value);
    machine->run->search->steps++;
}

static SearchValue *pick(Machine *machine, Results results) {
    size_t index = 0;
    if (results.count > 1) {
        if (machine->picks_made == machine->picks.count) {
            PUSH(machine->run->arena, &machine->picks, (Pick){0, results.count});
        }
        index = machine->picks.items[machine->picks_made++].index % results.count;
    }
    if (results.count == 0) {
        return fail(machine, FAILURE_EMPTY);
    }
    SearchValue *value = results.items[index];
    return value->kind == VALUE_WRONG ? fail(machine, FAILURE_WRONG) : value;
}

static bool repeats_itself(Machine *machine, Watch *watch, SearchValue *function,
                           SearchValue *argument) {
    if (watch->function && watch->function->closure.code == function->closure.code &&
        watch->picks_made == machine->picks_made &&
        values_identical(machine->run, argument, watch->argument, CYCLE_EFFORT) &&
        values_identical(machine->run, function, watch->function, CYCLE_EFFORT)) {
        return true;
    }
    watch->depth++;
    if ((watch->depth & (watch->depth - 1)) == 0) {
        *watch = (Watch){function, argument, watch->depth, machine->picks_made};
    }
    return false;
}

// The functions from here on either move the frame and return true, or give the result.

static bool call(Machine *machine, Frame *frame, SearchValue *function, SearchValue *argument,
                 SearchValue **result) {
    if (!is_kind(machine, &function, argument ? SHAPE_FUNCTION : SHAPE_THUNK)) {
        *result = fail(machine, FAILURE_WRONG);
    } else if (function->kind == VALUE_TABLE) {
        *result = pick(machine, table_call(machine->run, function, argument));
    } else if (repeats_itself(machine, &frame->watch, function, argument)) {
        *result = fail(machine, FAILURE_EMPTY);
    } else {
        frame->code = function->closure.code->parts[0];
        frame->environment = function->closure.environment;
        if (argument) {
            bind(machine, frame, argument);
        }
        return true;
    }
    return false;
}

static bool enter_apply(Machine *machine, Frame *frame, SearchValue **result) {
    SearchValue *function = evaluate_part(machine, frame, 0);
    SearchValue *argument = function ? evaluate_part(machine, frame, 1) : NULL;
    if (function && !argument) {
        fail_anyway(machine, function, SHAPE_FUNCTION);
    }
    return argument && call(machine, frame, function, argument, result);
}

static bool enter_force(Machine *machine, Frame *frame, SearchValue **result) {
    SearchValue *thunk = evaluate_part(machine, frame, 0);
    return thunk && call(machine, frame, thunk, NULL, result);
}

static bool enter_if(Machine *machine, Frame *frame) {
    SearchValue *condition = evaluate_part(machine, frame, 0);
    if (!condition || !is_integer(machine, &condition)) {
        return condition && fail(machine, FAILURE_WRONG);
    }
    frame->code = frame->code->parts[number_holds(machine->run, condition, frame->code) ? 1 : 2];
    return true;
}

static bool enter_let(Machine *machine, Frame *frame) {
    SearchValue *value = evaluate_part(machine, frame, 0);
    if (value) {
        bind(machine, frame, value);
        frame->code = frame->code->parts[1];
    }
    return value;
}

static bool enter_unpack(Machine *machine, Frame *frame) {
    Shape shape = {.kind = SHAPE_TUPLE, .length = frame->code->term->unpack.count};
    SearchValue *tuple = evaluate_part(machine, frame, 0);
    if (!tuple || !input_needs_shape(machine->run, tuple, shape)) {
        return tuple && fail(machine, FAILURE_WRONG);
    }
    tuple = input_look(machine->run, tuple);
    for (size_t i = 0; i < shape.length; i++) {
        bind(machine, frame, tuple->tuple.items[i]);
    }
    frame->code = frame->code->parts[1];
    return true;
}

static bool enter_letrec(Machine *machine, Frame *frame) {
    size_t count = frame->code->term->letrec.count;
    for (size_t i = 0; i < count; i++) {
        bind(machine, frame, close_over(machine, frame->code->parts[i], NULL));
    }
    const Chain *link = frame->environment;
    for (size_t i = 0; i < count; i++, link = link->previous) {
        ((SearchValue *)link->value)->closure.environment = frame->environment;
    }
    frame->code = frame->code->parts[count];
    return true;
}

static SearchValue *evaluate_simple(Machine *machine, const Frame *frame) {
    switch (frame->code->kind) {
    case TERM_LAMBDA:
    case TERM_DELAY:
        return close_over(machine, frame->code, frame->environment);
    case TERM_PRIMITIVE:
        return term_is_operator(frame->code->term) ? evaluate_binary(machine, frame)
                                                   : evaluate_primitive(machine, frame);
    case TERM_IS:
        return evaluate_is(machine, frame);
    case TERM_TUPLE:
        return evaluate_tuple(machine, frame);
    case TERM_WRONG:
        return fail(machine, FAILURE_WRONG);
    case TERM_UNDEFINED:
        machine->run->trouble = frame->code->term->message;
        run_end(machine->run, RUN_UNDEFINED);
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
        return leaf_value(frame->code, frame->environment);
    case TERM_APPLY:
    case TERM_IF:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_LETREC:
    case TERM_FORCE:
        break;
    }
    UNREACHABLE();
}

static bool step(Machine *machine, Frame *frame, SearchValue **result) {
    switch (frame->code->kind) {
    case TERM_APPLY:
        return enter_apply(machine, frame, result);
    case TERM_FORCE:
        return enter_force(machine, frame, result);
    case TERM_IF:
        return enter_if(machine, frame);
    case TERM_LET:
        return enter_let(machine, frame);
    case TERM_UNPACK:
        return enter_unpack(machine, frame);
    case TERM_LETREC:
        return enter_letrec(machine, frame);
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_PRIMITIVE:
    case TERM_IS:
    case TERM_TUPLE:
    case TERM_DELAY:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        *result = evaluate_simple(machine, frame);
        return false;
    }
    UNREACHABLE();
}

static SearchValue *evaluate(Machine *machine, Frame frame) {
    guard_check_stack();
    const Term *tail = NULL;
    SearchValue *result = NULL;
    do {
        if (--machine->fuel < 0) {
            return fail(machine, FAILURE_STALLED);
        }
        run_spend(machine->run, 2);
        tail = frame.code->term->span.source ? frame.code->term : tail;
    } while (step(machine, &frame, &result));
    machine->last_tail = tail ? tail : machine->last_tail;
    return result;
}

static SearchValue *perform(Machine *machine, Task task) {
    Frame frame = {.code = task.program};
    SearchValue *result = NULL;
    machine->picks_made = 0;
    if (task.function && !call(machine, &frame, task.function, task.argument, &result)) {
        return result;
    }
    return evaluate(machine, frame);
}

// Counts like an odometer. Returns false after the last way to pick.
static bool advance_picks(Machine *machine) {
    while (machine->picks.count > 0 &&
           ++LAST(&machine->picks).index == LAST(&machine->picks).count) {
        machine->picks.count--;
    }
    return machine->picks.count > 0;
}

Results machine_run(Run *run, Task task, uint64_t fuel, Span *place) {
    if (task.function && task.function->kind == VALUE_TABLE) {
        return table_call(run, task.function, task.argument);
    }
    Machine machine = {.run = run, .fuel = fuel < INT64_MAX ? (int64_t)fuel : INT64_MAX};
    VECTOR(SearchValue *) values = {0};
    bool went_wrong = false;
    do {
        SearchValue *value = perform(&machine, task);
        if (value) {
            PUSH(run->arena, &values, value);
        } else if (machine.failure == FAILURE_STALLED) {
            return (Results){.stalled = true};
        }
        went_wrong |= !value && machine.failure == FAILURE_WRONG;
    } while (advance_picks(&machine));
    if (went_wrong && run->search->problem->options.wrong) {
        PUSH(run->arena, &values, run->wrong);
    }
    if (place && machine.last_tail) {
        *place = machine.last_tail->span;
    }
    return (Results){.count = values.count, .items = values.items, .went_wrong = went_wrong};
}
