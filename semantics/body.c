// Runs a closure's body from one call to the next. Frames are immutable, because a call with
// several answers resumes them several times.
#include "semantics/approximate.h"
#include "semantics/round.h"
#include "support/guard.h"

// Arithmetic takes a step for so many bits, which makes fuel a bound on memory too.
enum { BITS_PER_STEP = 256 };

typedef struct Frame {
    const Code *code;
    const Value *environment;
    size_t done;                 // operands so far
    const Value *operand;        // the last of those
    const struct Frame *earlier; // this frame before it had that one
    const struct Frame *outer;
} Frame;

// Code to start on, or a value for the innermost frame, or neither when the thread has stopped.
typedef struct {
    const Code *code;
    const Value *environment, *value;
} Next;

static void run(Round *round, Thread thread, Next next);

static Next go_wrong(Round *round, Thread thread) {
    round_go_wrong(round, thread);
    return (Next){0};
}

static Next give_up(Round *round, const char *reason) {
    round->findings.unfinished = reason;
    return (Next){0};
}

static Next operate_roughly(Round *round, Thread thread, const Primitive *row,
                            const Value *const *operands) {
    bool may_go_wrong = true;
    Heap *heap = &round->store->heap;
    round->approximate = true;
    const Value *result = row->is_operator ? approximate_operate(heap, row->op, operands[0],
                                                                 operands[1], &may_go_wrong)
                                           : value_of(heap, VALUE_ANY, 0, NULL);
    if (may_go_wrong) {
        round_go_wrong(round, thread);
    }
    return (Next){.value = result};
}

static size_t bits_of(const Value *value) {
    return value->kind == VALUE_INTEGER ? integer_bits(value->integer) : 0;
}

// The operands that the frame has gathered, and the last one.
static void list_operands(const Frame *frame, const Value *last, const Value **operands) {
    operands[frame->done] = last;
    for (; frame->done > 0; frame = frame->earlier) {
        operands[frame->done - 1] = frame->operand;
    }
}

static Next operate(Round *round, Thread thread, const Frame *frame, const Value *last) {
    const Primitive *row = frame->code->term->primitive.row;
    const Value *operands[PRIMITIVE_MAX_ARITY] = {0}, *result = NULL;
    list_operands(frame, last, operands);
    uint64_t bits = 0;
    bool is_rough = false;
    for (size_t i = 0; i <= frame->done; i++) {
        bits += bits_of(operands[i]);
        is_rough |= value_is_approximate(operands[i]);
    }
    if (is_rough || bits / BITS_PER_STEP > round->widen_from / 8) {
        return operate_roughly(round, thread, row, operands);
    }
    if (!round_spend(round, bits / BITS_PER_STEP)) {
        return (Next){0};
    }
    switch (value_operate(&round->store->heap, row, operands, INTEGER_MAX_BITS, &result)) {
    case PRIMITIVE_DONE:
        // A shift can give much more than it took.
        return row->is_operator || round_spend(round, bits_of(result) / BITS_PER_STEP)
                   ? (Next){.value = result}
                   : (Next){0};
    case PRIMITIVE_TOO_LARGE:
        return give_up(round, "an integer grew too large");
    case PRIMITIVE_UNAVAILABLE:
        return give_up(round, "a primitive cannot be computed here");
    case PRIMITIVE_WRONG_KIND:
    case PRIMITIVE_FAILED:
        return go_wrong(round, thread);
    }
    UNREACHABLE();
}

static Next branch(Round *round, Thread thread, const Frame *frame, const Value *condition) {
    Next then = {frame->code->children[1], frame->environment, NULL};
    Next otherwise = {frame->code->children[2], frame->environment, NULL};
    if (!value_has_shape(condition, (Shape){.kind = SHAPE_INTEGER})) {
        round_go_wrong(round, thread);
    }
    if (!value_may_equal(condition, integer_small(0))) {
        return value_may_be_true(condition) ? then : (Next){0};
    }
    if (value_may_be_true(condition)) {
        run(round, thread, then);
    }
    return otherwise;
}

static Next unpack(Round *round, Thread thread, const Frame *frame, const Value *tuple) {
    const Code *code = frame->code;
    size_t count = code->term->unpack.count;
    bool any = tuple->kind == VALUE_ANY;
    if (tuple->kind != VALUE_TUPLE || tuple->count != count) {
        round_go_wrong(round, thread);
        if (!any) {
            return (Next){0};
        }
    }
    const Value *environment = frame->environment;
    for (uint32_t i = 0; i < count; i++) {
        environment = environment_bind(&round->store->heap, environment, code->level + i,
                                       any ? tuple : tuple->parts[i]);
    }
    return (Next){code->children[1], environment, NULL};
}

static const Value *make_tuple(Round *round, const Frame *frame, const Value *last) {
    size_t count = frame->done + 1;
    const Value **items = NEW_ARRAY(round->arena, const Value *, count);
    list_operands(frame, last, items);
    return value_of(&round->store->heap, VALUE_TUPLE, count, items);
}

static const Value *test_shape(Heap *heap, const Value *value, Shape shape) {
    return value->kind == VALUE_ANY ? approximate_truth(heap)
                                    : value_truth(heap, value_has_shape(value, shape));
}

// The frame's term has all its operands.
static Next finish(Round *round, Thread thread, const Frame *frame, const Value *last) {
    Heap *heap = &round->store->heap;
    const Code *code = frame->code;
    switch (code->term->kind) {
    case TERM_PRIMITIVE:
        return operate(round, thread, frame, last);
    case TERM_IF:
        return branch(round, thread, frame, last);
    case TERM_IS:
        return (Next){.value = test_shape(heap, last, code->term->is.shape)};
    case TERM_TUPLE:
        return (Next){.value = make_tuple(round, frame, last)};
    case TERM_LET:
        return (Next){code->children[1],
                      environment_bind(heap, frame->environment, code->level, last), NULL};
    case TERM_UNPACK:
        return unpack(round, thread, frame, last);
    case TERM_APPLY:
        round_ask(round, thread, question_call(round->store, frame->operand, last), code);
        return (Next){0};
    case TERM_FORCE:
        round_ask(round, thread, question_call(round->store, last, NULL), code);
        return (Next){0};
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_LETREC:
    case TERM_DELAY:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        break;
    }
    UNREACHABLE();
}

static Next start_operand(Round *round, Thread *thread, Frame frame) {
    thread->frame = arena_copy(round->arena, &frame, 1, sizeof frame);
    return (Next){frame.code->children[frame.done], frame.environment, NULL};
}

static Next resume(Round *round, Thread *thread, const Value *value) {
    const Frame *frame = thread->frame;
    if (!frame || value->kind == VALUE_WRONG) {
        round_answer(round, *thread, value);
        return (Next){0};
    }
    round_record(round, thread, value, NULL);
    if (frame->done + 1 < frame->code->operands) {
        Frame next = {frame->code, frame->environment, frame->done + 1, value, frame, frame->outer};
        return start_operand(round, thread, next);
    }
    thread->frame = frame->outer;
    return finish(round, *thread, frame, value);
}

static Next start(Round *round, Thread *thread, const Code *code, const Value *environment) {
    Heap *heap = &round->store->heap;
    const Term *term = code->term;
    if (code->operands > 0) {
        Frame frame = {.code = code, .environment = environment, .outer = thread->frame};
        return start_operand(round, thread, frame);
    }
    switch (term->kind) {
    case TERM_TUPLE:
        return (Next){.value = value_of(heap, VALUE_TUPLE, 0, NULL)};
    case TERM_LETREC:
        return (Next){code->children[term->letrec.count],
                      environment_bind_group(heap, environment, code), NULL};
    case TERM_WRONG:
        return go_wrong(round, *thread);
    case TERM_UNDEFINED:
        return give_up(round, term->message);
    case TERM_INTEGER:
    case TERM_ATOM:
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_DELAY:
        return code->level == LEVEL_FREE
                   ? give_up(round, "the program has a free variable")
                   : (Next){.value = value_immediate(heap, code, environment)};
    case TERM_APPLY:
    case TERM_PRIMITIVE:
    case TERM_IF:
    case TERM_IS:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_FORCE:
        break;
    }
    UNREACHABLE();
}

static void run(Round *round, Thread thread, Next next) {
    guard_check_stack();
    while (round_spend(round, next.code != NULL)) {
        if (next.code) {
            next = start(round, &thread, next.code, next.environment);
        } else if (next.value) {
            next = resume(round, &thread, next.value);
        } else {
            return;
        }
    }
}

void body_start(Round *round, Thread thread, const Value *closure, const Value *argument) {
    const Value *environment = closure->parts[0];
    if (argument) {
        environment =
            environment_bind(&round->store->heap, environment, closure->code->level, argument);
    }
    run(round, thread, (Next){closure->code->children[0], environment, NULL});
}

void body_resume(Round *round, Thread thread, const Value *value) {
    run(round, thread, (Next){.value = value});
}
