// A CEK machine. It either has code to start on, or a value to hand to the innermost frame.
#include "semantics/eval.h"

#include "core/miscount.h"
#include "semantics/collect.h"
#include "semantics/interpreter.h"
#include "support/guard.h"
#include "support/memory.h"

enum { SMALLEST_HEAP = 1 << 20, MEMORY_SHARES = 4, LONGEST_INTEGER_SHOWN = 128 };

// A VALUE_FRAME holds the operands before the last. The other frames hold one subject.
enum { FRAME_OUTER, FRAME_ENVIRONMENT, FRAME_OPERANDS, FRAME_SUBJECT = FRAME_ENVIRONMENT };

void interpreter_stop(Interpreter *machine, EvalStatus status, Span span, const char *message) {
    machine->stopped = true;
    machine->result.status = status;
    machine->result.error = (Diagnostic){.span = span, .message = message};
}

static const Wording *wording_of(const Interpreter *machine) {
    return language_wording(machine->options.language);
}

static const char *describe_integer(Arena *arena, Integer integer) {
    if (integer_bits(integer) > LONGEST_INTEGER_SHOWN) {
        return "an integer";
    }
    Text text = {.arena = arena};
    text_add(&text, "the integer ");
    integer_print(&text, integer);
    return text_string(&text);
}

static const char *describe(const Interpreter *machine, const Value *value) {
    Arena *arena = machine->arena;
    const Wording *wording = wording_of(machine);
    if (value->kind == VALUE_INTEGER) {
        return describe_integer(arena, value->integer);
    }
    if (value->kind == VALUE_ATOM) {
        return format_string(arena, "%s%s", wording->atom_noun,
                             wording->atom_text(arena, value->atom));
    }
    if (value->kind == VALUE_TUPLE && wording->tuple_noun) {
        return wording->tuple_noun;
    }
    if (value->kind == VALUE_TUPLE) {
        if (value->count == 0 || value->count == 2) {
            return value->count ? "a pair" : "()";
        }
        return format_string(arena, "a tuple of %u", value->count);
    }
    if (value->kind == VALUE_CLOSURE || value->kind == VALUE_NEUTRAL) {
        return wording->function_noun;
    }
    assert(value->kind == VALUE_DELAYED);
    return wording->thunk_noun;
}

static void refuse(Interpreter *machine, const Code *code, const char *need, const Value *found) {
    const char *message =
        format_string(machine->arena, "%s, but got %s", need, describe(machine, found));
    interpreter_stop(machine, EVAL_WRONG, code->term->span, message);
}

static void proceed(Interpreter *machine, const Code *code, const Value *environment) {
    machine->code = code;
    machine->environment = environment;
    machine->value = NULL;
}

static void give(Interpreter *machine, const Value *value) {
    machine->environment = NULL;
    machine->value = value;
}

static void refuse_operands(Interpreter *machine, const Term *term, const Value *const *operands) {
    const Primitive *row = term->primitive.row;
    Text text = {.arena = machine->arena};
    text_add(&text, wording_of(machine)->need(machine->arena, row));
    for (size_t i = 0; i < row->arity; i++) {
        text_add(&text, i == 0 ? ", but got " : i + 1 < row->arity ? ", " : " and ");
        text_add(&text, describe(machine, operands[i]));
    }
    interpreter_stop(machine, EVAL_WRONG, term->span, text_string(&text));
    machine->result.error.help = language_advice(machine->options.language, term->span);
}

static void operate(Interpreter *machine, const Value *frame, const Value *last) {
    const Term *term = frame->code->term;
    const Value *operands[PRIMITIVE_MAX_ARITY] = {0}, *result = NULL;
    for (size_t i = 0; i <= frame->filled; i++) {
        operands[i] = i < frame->filled ? frame->parts[FRAME_OPERANDS + i] : last;
    }
    if (term->primitive.row == primitive_on_trees()) {
        TreeComparison found = value_compare_trees(operands[0], last);
        give(machine, value_integer(&machine->heap, integer_small((int32_t)found)));
        return;
    }
    size_t bits = machine->options.integer_bits;
    switch (value_operate(&machine->heap, term->primitive.row, operands, bits, &result)) {
    case PRIMITIVE_DONE:
        machine->result.arithmetic++;
        give(machine, result);
        break;
    case PRIMITIVE_WRONG_KIND:
        refuse_operands(machine, term, operands);
        break;
    case PRIMITIVE_FAILED:
        interpreter_stop(machine, EVAL_WRONG, term->span, term->primitive.row->failure);
        break;
    case PRIMITIVE_UNAVAILABLE:
        interpreter_stop(machine, EVAL_UNDEFINED, term->span,
                         format_string(machine->arena, "'%s' cannot be computed here: it needs %s",
                                       term->primitive.row->name, term->primitive.row->needs));
        break;
    case PRIMITIVE_TOO_LARGE:
        interpreter_stop(
            machine, EVAL_INTEGER_TOO_LARGE, term->span,
            format_string(machine->arena, "integer too large: the limit is %zu bits", bits));
        break;
    }
}

// An operand says less about a result than the term that is waiting for it.
static void note_place(Interpreter *machine, const Term *term) {
    if (term->span.source && machine->place_depth <= 1) {
        machine->result.place = term->span;
        machine->place_depth = 1;
    }
}

static void link_frame(Interpreter *machine, Value *frame) {
    frame->code = machine->code;
    frame->parts[FRAME_OUTER] = machine->frame;
    machine->frame = frame;
    machine->place_depth += machine->place_depth > 0 && frame->kind != VALUE_UPDATE;
}

static void pop_frame(Interpreter *machine) {
    machine->place_depth -= machine->place_depth > 0 && machine->frame->kind != VALUE_UPDATE;
    machine->frame = machine->frame->parts[FRAME_OUTER];
}

static void push_subject(Interpreter *machine, ValueKind kind, const Value *subject) {
    Value *frame = interpreter_allocate(machine, kind, FRAME_SUBJECT + 1);
    frame->parts[FRAME_SUBJECT] = subject;
    link_frame(machine, frame);
}

// A group's binding has a further part for each of its recursive thunks.
static const Value *bind_group(Interpreter *machine, const Code *letrec) {
    Value *binding = (Value *)environment_bind_group(&machine->heap, machine->environment, letrec);
    if (letrec->thunks > 0) {
        Value *group = interpreter_allocate(machine, VALUE_BINDING, BINDING_PARTS + letrec->thunks);
        group->word = binding->parts[BINDING_VALUE]->word;
        for (size_t i = 0; i < BINDING_PARTS; i++) {
            group->parts[i] = binding->parts[BINDING_VALUE]->parts[i];
        }
        binding->parts[BINDING_VALUE] = group;
    }
    return binding;
}

static const Value *recursive_thunk(Interpreter *machine, const Value *function) {
    Value *group = (Value *)function->parts[0];
    const Value **thunk = &group->parts[BINDING_PARTS + function->code->thunks - 1];
    *thunk = *thunk ? *thunk : value_immediate(&machine->heap, function->code->children[0], group);
    return *thunk;
}

static void call(Interpreter *machine, const Code *code, const Value *function,
                 const Value *argument) {
    const Code *lambda = function->code;
    machine->call_site = code->term->span;
    if (function->kind == VALUE_NEUTRAL) {
        const Value *parts[] = {function, argument};
        give(machine, value_of(&machine->heap, VALUE_NEUTRAL, LENGTH(parts), parts));
    } else if (function->kind != VALUE_CLOSURE) {
        const char *noun = wording_of(machine)->function_noun;
        refuse(machine, code, format_string(machine->arena, "a call needs %s", noun), function);
    } else if (lambda->thunks > 0) {
        give(machine, recursive_thunk(machine, function));
    } else {
        proceed(machine, lambda->children[0],
                environment_bind(&machine->heap, function->parts[0], lambda->level, argument));
    }
}

static void set_thunk(const Value *thunk, ThunkState state, const Value *part) {
    ((Value *)thunk)->filled = state;
    ((Value *)thunk)->parts[0] = part;
}

// A thunk that another forces last shares that one's update, so that a lazy loop needs no stack.
static void run_thunk(Interpreter *machine, const Value *thunk) {
    proceed(machine, thunk->code->children[0], thunk->parts[0]);
    if (!thunk->code->term->is_memoized) {
        return;
    }
    if (machine->frame && machine->frame->kind == VALUE_UPDATE) {
        set_thunk(thunk, THUNK_ALIAS, machine->frame->parts[FRAME_SUBJECT]);
    } else {
        set_thunk(thunk, THUNK_RUNNING, NULL);
        push_subject(machine, VALUE_UPDATE, thunk);
    }
}

static void force(Interpreter *machine, const Code *code, const Value *thunk) {
    if (thunk->kind != VALUE_DELAYED) {
        const char *noun = wording_of(machine)->thunk_noun;
        refuse(machine, code, format_string(machine->arena, "'force' needs %s", noun), thunk);
        return;
    }
    switch ((ThunkState)thunk->filled) {
    case THUNK_WAITING:
        run_thunk(machine, thunk);
        break;
    case THUNK_RUNNING:
        interpreter_stop(machine, EVAL_OUT_OF_FUEL, thunk->code->term->span,
                         "the program would run forever: a thunk needs its own value");
        break;
    case THUNK_DONE:
        give(machine, thunk->parts[0]);
        break;
    case THUNK_ALIAS: // never of another alias
        force(machine, code, thunk->parts[0]);
        break;
    case THUNK_INPUT:
        set_thunk(thunk, THUNK_DONE, stream_read(machine));
        give(machine, thunk->parts[0]);
        break;
    }
}

static void branch(Interpreter *machine, const Code *code, const Value *environment,
                   const Value *condition) {
    if (condition->kind != VALUE_INTEGER) {
        refuse(machine, code, "a condition needs an integer", condition);
        return;
    }
    proceed(machine, code->children[integer_sign(condition->integer) ? 1 : 2], environment);
}

static void refuse_pattern(Interpreter *machine, const Code *code, const Value *found) {
    const Term *term = code->term;
    Miscount miscount = miscount_of(term->unpack.message ? term->unpack.message : "");
    if (miscount.found) {
        for (; found->kind == VALUE_TUPLE && found->count == 2; found = found->parts[1]) {
            miscount.count++;
        }
        interpreter_stop(machine, EVAL_WRONG,
                         machine->call_site.source ? machine->call_site : term->span,
                         format_string(machine->arena, "%.*s%zu", miscount.start,
                                       term->unpack.message, miscount.count));
        return;
    }
    if (term->unpack.message) {
        interpreter_stop(machine, EVAL_WRONG, term->span, term->unpack.message);
        return;
    }
    refuse(machine, code,
           format_string(machine->arena, "the pattern needs a tuple of %zu", term->unpack.count),
           found);
}

static void unpack(Interpreter *machine, const Code *code, const Value *environment,
                   const Value *tuple) {
    size_t count = code->term->unpack.count;
    if (tuple->kind != VALUE_TUPLE || tuple->count != count) {
        refuse_pattern(machine, code, tuple);
        return;
    }
    for (uint32_t i = 0; i < count; i++) {
        environment =
            environment_bind(&machine->heap, environment, code->level + i, tuple->parts[i]);
    }
    proceed(machine, code->children[1], environment);
}

Value *interpreter_allocate(Interpreter *machine, ValueKind kind, size_t count) {
    Value *value = arena_allocate(machine->heap.arena, 1, sizeof(Value) + count * sizeof(Value *));
    value->kind = kind;
    value->count = (uint32_t)count;
    return value;
}

static const Value *make_tuple(Interpreter *machine, const Value *frame, const Value *last) {
    Value *tuple = interpreter_allocate(machine, VALUE_TUPLE, frame->filled + 1);
    for (size_t i = 0; i < tuple->count; i++) {
        tuple->parts[i] = i < frame->filled ? frame->parts[FRAME_OPERANDS + i] : last;
    }
    return tuple;
}

// The frame's term has all its operands.
static void finish(Interpreter *machine, const Value *frame, const Value *last) {
    const Code *code = frame->code;
    const Value *environment = frame->parts[FRAME_ENVIRONMENT];
    switch (code->term->kind) {
    case TERM_APPLY:
        call(machine, code, frame->parts[FRAME_OPERANDS], last);
        break;
    case TERM_PRIMITIVE:
        operate(machine, frame, last);
        break;
    case TERM_IF:
        branch(machine, code, environment, last);
        break;
    case TERM_IS:
        give(machine, value_truth(&machine->heap, value_has_shape(last, code->term->is.shape)));
        break;
    case TERM_TUPLE:
        give(machine, make_tuple(machine, frame, last));
        break;
    case TERM_LET:
        proceed(machine, code->children[1],
                environment_bind(&machine->heap, environment, code->level, last));
        break;
    case TERM_UNPACK:
        unpack(machine, code, environment, last);
        break;
    case TERM_FORCE:
        force(machine, code, last);
        break;
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_LETREC:
    case TERM_DELAY:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        UNREACHABLE();
    }
}

static void start_operand(Interpreter *machine, Value *frame) {
    proceed(machine, frame->code->children[frame->filled], frame->parts[FRAME_ENVIRONMENT]);
    // After its last child a frame needs no environment, which keeps deep recursion small.
    if (frame->filled + 1U == term_child_count(frame->code->term)) {
        frame->parts[FRAME_ENVIRONMENT] = NULL;
    }
}

static void resume(Interpreter *machine) {
    Value *frame = (Value *)machine->frame;
    size_t slot = FRAME_OPERANDS + (size_t)frame->filled;
    if (frame->kind == VALUE_ARGUMENT) {
        pop_frame(machine);
        call(machine, frame->code, machine->value, frame->parts[FRAME_SUBJECT]);
    } else if (frame->kind == VALUE_UPDATE) {
        pop_frame(machine);
        set_thunk(frame->parts[FRAME_SUBJECT], THUNK_DONE, machine->value);
    } else if (slot < frame->count) {
        frame->parts[slot] = machine->value;
        frame->filled++;
        start_operand(machine, frame);
    } else {
        pop_frame(machine);
        finish(machine, frame, machine->value);
    }
}

static void push_frame(Interpreter *machine) {
    Value *frame =
        interpreter_allocate(machine, VALUE_FRAME, FRAME_OPERANDS + machine->code->operands - 1);
    frame->parts[FRAME_ENVIRONMENT] = machine->environment;
    link_frame(machine, frame);
    start_operand(machine, frame);
}

static bool is_immediate(const Code *code) {
    TermKind kind = code->term->kind;
    return kind == TERM_DELAY || (kind == TERM_VARIABLE && code->level != LEVEL_FREE);
}

// Takes the step that evaluates an operand which cannot fail, if there is fuel for it.
static const Value *take_immediate(Interpreter *machine, const Code *operand) {
    if (!is_immediate(operand) || machine->result.steps == machine->options.fuel) {
        return NULL;
    }
    machine->result.steps++;
    return value_immediate(&machine->heap, operand, machine->environment);
}

// An argument that is taken first lets the environment go while the function is computed. Otherwise
// a filter would hold on to its input.
static void start(Interpreter *machine) {
    const Code *code = machine->code;
    const Term *term = code->term;
    note_place(machine, term);
    const Value *operand = term->kind == TERM_APPLY   ? take_immediate(machine, code->children[1])
                           : term->kind == TERM_FORCE ? take_immediate(machine, code->children[0])
                                                      : NULL;
    if (operand && term->kind == TERM_APPLY) {
        push_subject(machine, VALUE_ARGUMENT, operand);
        machine->code = code->children[0];
    } else if (operand) {
        force(machine, code, operand);
    } else if (code->operands > 0) {
        push_frame(machine);
    } else if (term->kind == TERM_TUPLE) {
        give(machine, interpreter_allocate(machine, VALUE_TUPLE, 0));
    } else if (term->kind == TERM_LETREC) {
        proceed(machine, code->children[term->letrec.count], bind_group(machine, code));
    } else if (term->kind == TERM_WRONG) {
        interpreter_stop(machine, EVAL_WRONG, term->span,
                         term->message ? term->message : "reached 'wrong'");
    } else if (term->kind == TERM_UNDEFINED) {
        interpreter_stop(machine, EVAL_UNDEFINED, term->span, term->message);
    } else if (code->level == LEVEL_FREE) {
        interpreter_stop(
            machine, EVAL_WRONG, term->span,
            format_string(machine->arena, "'%s' is not defined", term->variable->name));
    } else {
        give(machine, value_immediate(&machine->heap, code, machine->environment));
    }
}

// The heap may double between collections, but never grows far past the limit.
static void collect(Interpreter *machine) {
    Arena *fresh = arena_new();
    const Value **roots[] = {&machine->environment, &machine->value, &machine->frame,
                             &machine->held, &machine->bytes};
    collect_values(fresh, roots, LENGTH(roots));
    arena_free(machine->heap.arena);
    machine->heap.arena = fresh;

    size_t live = arena_bytes(fresh), limit = machine->options.memory_bytes;
    size_t room = live < limit / 2 ? live : limit / 4;
    machine->next_collection = live + room + SMALLEST_HEAP;
    if (live > limit) {
        interpreter_stop(machine, EVAL_OUT_OF_MEMORY, machine->code->term->span,
                         format_string(machine->arena,
                                       "out of memory: values and stack exceed %zu MB",
                                       limit >> 20));
    } else if (machine->stream) {
        stream_flush(machine); // so that slow output shows as it is found
    }
}

static void collect_if_due(Interpreter *machine) {
    if (!machine->stopped && arena_bytes(machine->heap.arena) > machine->next_collection) {
        collect(machine);
    }
}

// Collects if that is due, and counts a step. False if the machine has stopped.
static bool take_step(Interpreter *machine) {
    const EvalOptions *options = &machine->options;
    if (options->interrupt && *options->interrupt) {
        interpreter_stop(machine, EVAL_INTERRUPTED, machine->code->term->span, "interrupted");
    } else if (machine->result.steps == options->fuel) {
        interpreter_stop(
            machine, EVAL_OUT_OF_FUEL, machine->code->term->span,
            format_string(machine->arena, "out of fuel after %ju steps", (uintmax_t)options->fuel));
    } else {
        machine->result.steps++;
        collect_if_due(machine);
    }
    return !machine->stopped;
}

static void step(Interpreter *machine) {
    if (machine->value) {
        resume(machine);
        collect_if_due(machine);
    } else if (take_step(machine)) {
        start(machine);
    }
}

static const Value *run_to_value(Interpreter *machine) {
    while (!machine->stopped && (machine->frame || !machine->value)) {
        step(machine);
    }
    return machine->stopped ? NULL : machine->value;
}

// It takes a step like any `force`, so that limits hold while a cyclic result is written.
const Value *interpreter_force(Interpreter *machine, const Value *thunk) {
    give(machine, thunk);
    if (take_step(machine)) {
        force(machine, machine->code, machine->value);
    }
    return run_to_value(machine);
}

const Value *interpreter_call(Interpreter *machine, const Value *function, const Value *argument) {
    call(machine, machine->code, function, argument);
    return run_to_value(machine);
}

static void run(void *data) {
    Interpreter *machine = data;
    Arena *code_arena = arena_new();
    machine->heap.arena = arena_new();
    machine->code = code_resolve(code_arena, machine->term);
    if (run_to_value(machine) && machine->options.io.mode != IO_VALUE) {
        stream_run(machine);
    } else if (!machine->stopped && machine->options.io.is_script) {
        script_run(machine);
    } else if (!machine->stopped) {
        machine->result.value = collect_result(machine->arena, machine->value);
    }
    arena_free(machine->heap.arena);
    arena_free(code_arena);
}

Evaluation evaluate(Arena *arena, const Term *term, EvalOptions options) {
    options.fuel = options.fuel ? options.fuel : UINT64_MAX;
    if (!options.memory_bytes) {
        options.memory_bytes = memory_share(EVAL_MEMORY_BYTES, MEMORY_SHARES);
    }
    options.integer_bits = options.integer_bits ? options.integer_bits : INTEGER_MAX_BITS;
    Interpreter machine = {
        .arena = arena, .term = term, .options = options, .next_collection = SMALLEST_HEAP};
    GuardStatus status = guard_run(run, &machine);
    if (status != GUARD_FINISHED) {
        interpreter_stop(&machine, EVAL_OUT_OF_MEMORY, NO_SPAN, guard_status_text(status));
    }
    return machine.result;
}
