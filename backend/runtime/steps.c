#include "backend/runtime/steps.h"

#include <string.h>

#include "backend/runtime/arithmetic.h"
#include "backend/runtime/heap.h"
#include "backend/runtime/lazy/input.h"

typedef struct {
    Machine *machine;
    Word *frame;
    const Word *constants;
    const int32_t *next;
    Word *allocated;
} Stepper;

static inline int32_t field(Stepper *stepper) {
    return *stepper->next++;
}

static inline Word operand(Stepper *stepper) {
    int32_t index = field(stepper);
    return index >= 0 ? stepper->frame[index] : stepper->constants[~index];
}

static inline void assign(const Stepper *stepper, int32_t slot, Word value) {
    if (slot != NO_SLOT) {
        stepper->frame[slot] = value;
    }
}

static inline void read_operands(Stepper *stepper, Word *words, int32_t count) {
    for (int32_t i = 0; i < count; i++) {
        words[i] = operand(stepper);
    }
}

static bool passes(Test test, Word value) {
    switch (test.kind) {
    case SHAPE_INTEGER:
        return is_integer(value);
    case SHAPE_FUNCTION:
        return has_tag(value, TAG_FUNCTION);
    case SHAPE_ATOM:
        return has_mark(value, MARK_ATOM);
    case SHAPE_THUNK:
        return has_tag(value, TAG_BOXED) && is_small(*object_of(value));
    case SHAPE_NAMED_ATOM:
        return value == test.word;
    case SHAPE_TUPLE:
        break;
    }
    if (test.word == 0 || test.word == 2) {
        return test.word ? has_tag(value, TAG_PAIR) : value == MARK_UNIT;
    }
    return has_header(value, MARK_TUPLE) && header_count(*object_of(value)) == test.word;
}

static inline bool step_test(Stepper *stepper, Word value) {
    ShapeKind kind = (ShapeKind)field(stepper);
    return passes((Test){kind, operand(stepper)}, value);
}

static inline void step_expect(Stepper *stepper) {
    Word site = operand(stepper);
    Word value = operand(stepper);
    if (!step_test(stepper, value)) {
        elam_fail(stepper->machine, RUN_WRONG, site, value);
    }
}

static inline void step_is(Stepper *stepper) {
    int32_t slot = field(stepper);
    assign(stepper, slot, small_word(step_test(stepper, operand(stepper))));
}

static inline void step_binary(Stepper *stepper) {
    int32_t slot = field(stepper);
    Word left = operand(stepper);
    Word right = operand(stepper);
    Word site = operand(stepper);
    Operator op = (Operator)field(stepper);
    Word *top = stepper->frame + field(stepper);
    Word result = 0;
    if (!is_small(left | right) || !compute_small(op, left, right, &result)) {
        result = compute_any(stepper->machine, top, op, left, right, site);
    }
    assign(stepper, slot, result);
}

static void step_primitive(Stepper *stepper) {
    int32_t slot = field(stepper);
    Word site = operand(stepper);
    const Primitive *row = primitive_at((size_t)field(stepper));
    Word *top = stepper->frame + field(stepper);
    assign(stepper, slot,
           call_primitive(stepper->machine, top, row, stepper->machine->arguments, site));
}

static inline void step_move(Stepper *stepper) {
    int32_t slot = field(stepper);
    assign(stepper, slot, operand(stepper));
}

static inline void step_load(Stepper *stepper) {
    int32_t slot = field(stepper);
    Word object = operand(stepper);
    assign(stepper, slot, *(const Word *)(object + (Word)field(stepper)));
}

static inline void step_receive(Stepper *stepper) {
    for (int32_t i = 0, count = field(stepper); i < count; i++) {
        assign(stepper, field(stepper), stepper->machine->arguments[i]);
    }
}

static inline void step_allocate(Stepper *stepper) {
    Word *top = stepper->frame + field(stepper);
    int32_t count = field(stepper);
    stepper->allocated = heap_allocate(stepper->machine, top, (size_t)count);
    read_operands(stepper, stepper->allocated, count);
}

static inline void step_link(Stepper *stepper) {
    int32_t index = field(stepper);
    stepper->allocated[index] = (Word)stepper->allocated + (Word)field(stepper);
}

static inline void step_object(Stepper *stepper) {
    int32_t slot = field(stepper);
    assign(stepper, slot, (Word)stepper->allocated + (Word)field(stepper));
}

static inline void step_fill(Stepper *stepper) {
    Word tuple = operand(stepper);
    Word offset = operand(stepper);
    heap_fill(stepper->machine, (Word *)(tuple - TAG_PAIR + offset), operand(stepper));
}

static inline void step_store(Stepper *stepper) {
    Word object = operand(stepper);
    Word value = operand(stepper);
    *(Word *)(object + (Word)field(stepper)) = value;
}

static inline void step_branch(Stepper *stepper) {
    Word condition = operand(stepper);
    Word site = operand(stepper);
    int32_t otherwise = field(stepper);
    if (!is_integer(condition)) {
        elam_fail(stepper->machine, RUN_WRONG, site, condition);
    }
    if (condition == small_word(0)) {
        stepper->next = stepper->machine->executable->steps + otherwise;
    }
}

static inline _Noreturn void step_fail(Stepper *stepper) {
    Word site = operand(stepper);
    elam_fail(stepper->machine, (RunStatus)field(stepper), site, NO_CULPRIT);
}

const int32_t *elam_steps(Machine *machine, Word *frame, const int32_t *next) {
    const Executable *executable = machine->executable;
    next = next ? next : executable->steps + executable->routines[machine->routine];
    Stepper stepper = {machine, frame, executable->constants, next, machine->heap.next};
    for (;;) {
        switch ((StepCode)field(&stepper)) {
        case STEP_ENTER:
            memset(frame, 0, (size_t)field(&stepper) * sizeof(Word));
            break;
        case STEP_CLEAR:
            frame[field(&stepper)] = 0;
            break;
        case STEP_SEND:
            read_operands(&stepper, machine->arguments, field(&stepper));
            break;
        case STEP_RECEIVE:
            step_receive(&stepper);
            break;
        case STEP_MOVE:
            step_move(&stepper);
            break;
        case STEP_BINARY:
            step_binary(&stepper);
            break;
        case STEP_PRIMITIVE:
            step_primitive(&stepper);
            break;
        case STEP_IS:
            step_is(&stepper);
            break;
        case STEP_LOAD:
            step_load(&stepper);
            break;
        case STEP_EXPECT:
            step_expect(&stepper);
            break;
        case STEP_ALLOCATE:
            step_allocate(&stepper);
            break;
        case STEP_LINK:
            step_link(&stepper);
            break;
        case STEP_OBJECT:
            step_object(&stepper);
            break;
        case STEP_FILL:
            step_fill(&stepper);
            break;
        case STEP_STORE:
            step_store(&stepper);
            break;
        case STEP_READ:
            assign(&stepper, field(&stepper), elam_read(machine));
            break;
        case STEP_BRANCH:
            step_branch(&stepper);
            break;
        case STEP_JUMP:
            stepper.next = executable->steps + *stepper.next;
            break;
        case STEP_TARGET:
            machine->callee = operand(&stepper);
            machine->routine = (size_t)field(&stepper);
            break;
        case STEP_CALL:
            machine->callee_frame = frame + field(&stepper);
            return stepper.next;
        case STEP_RETURN:
            machine->callee = 0;
            return NULL;
        case STEP_TAIL_CALL:
            return NULL;
        case STEP_FAIL:
            step_fail(&stepper);
        }
    }
}
