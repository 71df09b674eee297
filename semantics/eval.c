// A CEK machine. It either has code to start on, or a value to hand to the innermost frame.
#include "semantics/eval.h"

#include "semantics/collect.h"
#include "support/guard.h"

enum { SMALLEST_HEAP = 1 << 20, LONGEST_INTEGER_SHOWN = 128 };

// A frame is a term that waits for an operand. It holds the operands before the last.
enum { FRAME_OUTER, FRAME_ENVIRONMENT, FRAME_OPERANDS };

typedef struct {
    Arena *arena;
    const Term *term;
    EvalOptions options;
    Evaluation result;
    bool stopped;

    Heap heap;
    size_t next_collection; // in bytes of the heap
    const Code *code;       // to start on; or, while there is a value, the last that was started
    const Value *environment, *value, *frame;
} Machine;

static void stop(Machine *machine, EvalStatus status, Span span, const char *message) {
    machine->stopped = true;
    machine->result.status = status;
    machine->result.error = (Diagnostic){.span = span, .message = message};
}

static const Wording *wording_of(const Machine *machine) {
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

static const char *describe(const Machine *machine, const Value *value) {
    Arena *arena = machine->arena;
    const Wording *wording = wording_of(machine);
    if (value->kind == VALUE_INTEGER) {
        return describe_integer(arena, value->integer);
    }
    if (value->kind == VALUE_ATOM) {
        return format_string(arena, "%s%s", wording->atom_noun,
                             wording->atom_text(arena, value->atom));
    }
    if (value->kind == VALUE_TUPLE) {
        if (value->count == 0 || value->count == 2) {
            return value->count ? "a pair" : "()";
        }
        return format_string(arena, "a tuple of %u", value->count);
    }
    if (value->kind == VALUE_CLOSURE) {
        return wording->function_noun;
    }
    assert(value->kind == VALUE_DELAYED);
    return "a thunk";
}

static void refuse(Machine *machine, const Code *code, const char *need, const Value *found) {
    const char *message =
        format_string(machine->arena, "%s, but got %s", need, describe(machine, found));
    stop(machine, EVAL_WRONG, code->term->span, message);
}

static void proceed(Machine *machine, const Code *code, const Value *environment) {
    machine->code = code;
    machine->environment = environment;
    machine->value = NULL;
}

static void give(Machine *machine, const Value *value) {
    machine->environment = NULL;
    machine->value = value;
}

static void refuse_operands(Machine *machine, const Term *term, const Value *const *operands) {
    const Primitive *row = term->primitive.row;
    Text text = {.arena = machine->arena};
    text_add(&text, wording_of(machine)->need(machine->arena, row));
    for (size_t i = 0; i < row->arity; i++) {
        text_add(&text, i == 0 ? ", but got " : i + 1 < row->arity ? ", " : " and ");
        text_add(&text, describe(machine, operands[i]));
    }
    stop(machine, EVAL_WRONG, term->span, text_string(&text));
}

static void operate(Machine *machine, const Value *frame, const Value *last) {
    const Term *term = frame->code->term;
    const Value *operands[PRIMITIVE_MAX_ARITY] = {0}, *result = NULL;
    for (size_t i = 0; i <= frame->filled; i++) {
        operands[i] = i < frame->filled ? frame->parts[FRAME_OPERANDS + i] : last;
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
        stop(machine, EVAL_WRONG, term->span, term->primitive.row->failure);
        break;
    case PRIMITIVE_UNAVAILABLE:
        stop(machine, EVAL_UNDEFINED, term->span,
             format_string(machine->arena, "'%s' cannot be computed here: it needs %s",
                           term->primitive.row->name, term->primitive.row->needs));
        break;
    case PRIMITIVE_TOO_LARGE:
        stop(machine, EVAL_INTEGER_TOO_LARGE, term->span,
             format_string(machine->arena, "integer too large: the limit is %zu bits", bits));
        break;
    }
}

static void call(Machine *machine, const Code *code, const Value *function, const Value *argument) {
    if (function->kind != VALUE_CLOSURE) {
        refuse(machine, code, "a call needs a function", function);
        return;
    }
    const Code *lambda = function->code;
    proceed(machine, lambda->children[0],
            environment_bind(&machine->heap, function->parts[0], lambda->level, argument));
}

static void force(Machine *machine, const Code *code, const Value *thunk) {
    if (thunk->kind != VALUE_DELAYED) {
        refuse(machine, code, "'force' needs a thunk", thunk);
        return;
    }
    proceed(machine, thunk->code->children[0], thunk->parts[0]);
}

static void branch(Machine *machine, const Code *code, const Value *environment,
                   const Value *condition) {
    if (condition->kind != VALUE_INTEGER) {
        refuse(machine, code, "a condition needs an integer", condition);
        return;
    }
    proceed(machine, code->children[integer_sign(condition->integer) ? 1 : 2], environment);
}

static void refuse_pattern(Machine *machine, const Code *code, const Value *found) {
    const Term *term = code->term;
    if (term->unpack.message) {
        stop(machine, EVAL_WRONG, term->span, term->unpack.message);
        return;
    }
    refuse(machine, code,
           format_string(machine->arena, "the pattern needs a tuple of %zu", term->unpack.count),
           found);
}

static void unpack(Machine *machine, const Code *code, const Value *environment,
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

static Value *allocate(Machine *machine, ValueKind kind, size_t count) {
    Value *value = arena_allocate(machine->heap.arena, 1, sizeof(Value) + count * sizeof(Value *));
    value->kind = kind;
    value->count = (uint32_t)count;
    return value;
}

static const Value *make_tuple(Machine *machine, const Value *frame, const Value *last) {
    Value *tuple = allocate(machine, VALUE_TUPLE, frame->filled + 1);
    for (size_t i = 0; i < tuple->count; i++) {
        tuple->parts[i] = i < frame->filled ? frame->parts[FRAME_OPERANDS + i] : last;
    }
    return tuple;
}

// The frame's term has all its operands.
static void finish(Machine *machine, const Value *frame, const Value *last) {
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

static void start_operand(Machine *machine, Value *frame) {
    proceed(machine, frame->code->children[frame->filled], frame->parts[FRAME_ENVIRONMENT]);
    // After its last child a frame needs no environment, which keeps deep recursion small.
    if (frame->filled + 1U == term_child_count(frame->code->term)) {
        frame->parts[FRAME_ENVIRONMENT] = NULL;
    }
}

static void resume(Machine *machine) {
    Value *frame = (Value *)machine->frame;
    size_t slot = FRAME_OPERANDS + (size_t)frame->filled;
    if (slot < frame->count) {
        frame->parts[slot] = machine->value;
        frame->filled++;
        start_operand(machine, frame);
    } else {
        machine->frame = frame->parts[FRAME_OUTER];
        finish(machine, frame, machine->value);
    }
}

static void push_frame(Machine *machine) {
    Value *frame = allocate(machine, VALUE_FRAME, FRAME_OPERANDS + machine->code->operands - 1);
    frame->code = machine->code;
    frame->parts[FRAME_OUTER] = machine->frame;
    frame->parts[FRAME_ENVIRONMENT] = machine->environment;
    machine->frame = frame;
    start_operand(machine, frame);
}

static void start(Machine *machine) {
    const Code *code = machine->code;
    const Term *term = code->term;
    if (code->operands > 0) {
        push_frame(machine);
    } else if (term->kind == TERM_TUPLE) {
        give(machine, allocate(machine, VALUE_TUPLE, 0));
    } else if (term->kind == TERM_LETREC) {
        proceed(machine, code->children[term->letrec.count],
                environment_bind_group(&machine->heap, machine->environment, code));
    } else if (term->kind == TERM_WRONG) {
        stop(machine, EVAL_WRONG, term->span, term->message ? term->message : "reached 'wrong'");
    } else if (term->kind == TERM_UNDEFINED) {
        stop(machine, EVAL_UNDEFINED, term->span, term->message);
    } else if (code->level == LEVEL_FREE) {
        stop(machine, EVAL_WRONG, term->span,
             format_string(machine->arena, "'%s' is not defined", term->variable->name));
    } else {
        give(machine, value_immediate(&machine->heap, code, machine->environment));
    }
}

// The heap may double between collections, but never grows far past the limit.
static void collect(Machine *machine) {
    Arena *fresh = arena_new();
    const Value **roots[] = {&machine->environment, &machine->value, &machine->frame};
    collect_values(fresh, roots, LENGTH(roots));
    arena_free(machine->heap.arena);
    machine->heap.arena = fresh;

    size_t live = arena_bytes(fresh), limit = machine->options.memory_bytes;
    size_t room = live < limit / 2 ? live : limit / 4;
    machine->next_collection = live + room + SMALLEST_HEAP;
    if (live > limit) {
        stop(machine, EVAL_OUT_OF_MEMORY, machine->code->term->span,
             format_string(machine->arena, "out of memory: values and stack exceed %zu MB",
                           limit >> 20));
    }
}

static void step(Machine *machine) {
    const EvalOptions *options = &machine->options;
    if (options->interrupt && *options->interrupt) {
        stop(machine, EVAL_INTERRUPTED, machine->code->term->span, "interrupted");
    } else if (arena_bytes(machine->heap.arena) > machine->next_collection) {
        collect(machine);
    } else if (machine->value) {
        resume(machine);
    } else if (machine->result.steps == options->fuel) {
        stop(
            machine, EVAL_OUT_OF_FUEL, machine->code->term->span,
            format_string(machine->arena, "out of fuel after %ju steps", (uintmax_t)options->fuel));
    } else {
        machine->result.steps++;
        start(machine);
    }
}

static void run(void *data) {
    Machine *machine = data;
    Arena *code_arena = arena_new();
    machine->heap.arena = arena_new();
    machine->code = code_resolve(code_arena, machine->term);
    while (!machine->stopped && (machine->frame || !machine->value)) {
        step(machine);
    }
    if (!machine->stopped) {
        machine->result.value = collect_result(machine->arena, machine->value);
    }
    arena_free(machine->heap.arena);
    arena_free(code_arena);
}

Evaluation evaluate(Arena *arena, const Term *term, EvalOptions options) {
    options.fuel = options.fuel ? options.fuel : UINT64_MAX;
    options.memory_bytes = options.memory_bytes ? options.memory_bytes : EVAL_MEMORY_BYTES;
    options.integer_bits = options.integer_bits ? options.integer_bits : INTEGER_MAX_BITS;
    Machine machine = {
        .arena = arena, .term = term, .options = options, .next_collection = SMALLEST_HEAP};
    GuardStatus status = guard_run(run, &machine);
    if (status != GUARD_FINISHED) {
        stop(&machine, EVAL_OUT_OF_MEMORY, NO_SPAN, guard_status_text(status));
    }
    return machine.result;
}
