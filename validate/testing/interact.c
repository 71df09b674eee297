// Holes for bodies: what a context does with the values that the program gives it. It calls
// functions, forces thunks and takes tuples apart, and then gives a value.
#include "validate/testing/grow.h"

#include "support/guard.h"

enum { FRAMES_SEEN = 8, TUPLE_NODES_SEEN = 64, LEAST_DEPTH = 24, MOST_DEPTH = 1000 };

typedef struct {
    uint32_t hops, slot;
    const TestValue *value;
    const Domain *domain;
} Subject;

static bool chance(Grower *grower, unsigned percent) {
    return random_percent(&grower->drawer.random, percent);
}

static bool holds_closure(const TestValue *value, int *nodes) {
    bool holds = value->kind == TEST_CLOSURE;
    for (size_t i = 0; value->kind == TEST_TUPLE && i < value->count && !holds && --*nodes > 0;
         i++) {
        holds = holds_closure(value->items[i], nodes);
    }
    return holds;
}

// The context sees all data in its result, but a function must look for itself.
static bool is_worth_using(const TestValue *value, bool is_observer) {
    return holds_closure(value, &(int){TUPLE_NODES_SEEN}) ||
           (!is_observer && value->kind == TEST_TUPLE && value->count > 0);
}

// Among the variables of the frames from `first` up to `last`.
static bool find_subject(Grower *grower, const TestFrame *frame, uint32_t first, uint32_t last,
                         bool is_observer, Subject *subject) {
    size_t count = 0;
    for (uint32_t hops = 0; frame && hops <= last; hops++, frame = frame->outer) {
        bool is_program = !frame->outer;
        for (uint32_t slot = 0; hops >= first && slot < frame->binder->binds; slot++) {
            if (is_worth_using(frame->slots[slot], is_observer) && (!is_program || hops == 0) &&
                random_below(&grower->drawer.random, ++count) == 0) {
                *subject = (Subject){hops, slot, frame->slots[slot],
                                     test_code_slot_domain(frame->binder, slot)};
            }
        }
    }
    return count > 0;
}

static void name_subject(Arena *arena, TestCode *code, Subject subject) {
    grow_variable(arena, code, subject.hops, subject.slot);
    code->role = ROLE_FIXED;
    code->domain = subject.domain;
}

// Makes the hole a binder whose last part is a hole like it. Returns its first part.
static TestCode *bind(Arena *arena, TestCode *hole, TermKind kind, uint32_t variables) {
    test_code_make(arena, hole, kind, 2);
    hole->binds = variables;
    hole->parts[1]->role = hole->role;
    hole->parts[1]->domain = hole->domain;
    return hole->parts[0];
}

static void make_call(Arena *arena, TestCode *hole, Subject subject) {
    bool is_thunk = subject.value->code->kind == TERM_DELAY;
    TestCode *call = bind(arena, hole, TERM_LET, 1);
    test_code_make(arena, call, is_thunk ? TERM_FORCE : TERM_APPLY, is_thunk ? 1 : 2);
    call->role = ROLE_FIXED;
    call->domain = is_thunk ? domain_member(subject.domain) : domain_output(subject.domain);
    name_subject(arena, call->parts[0], subject);
    if (!is_thunk) {
        call->parts[1]->domain = domain_input(subject.domain);
    }
}

// A function may be called again with another shape, so it tests first.
static void make_unpack(Arena *arena, TestCode *hole, Subject subject) {
    if (hole->role == ROLE_BODY) {
        test_code_make(arena, hole, TERM_IF, 3);
        TestCode *test = hole->parts[0];
        test_code_make(arena, test, TERM_IS, 1);
        test->role = ROLE_FIXED;
        test->shape = (Shape){.kind = SHAPE_TUPLE, .length = subject.value->count};
        name_subject(arena, test->parts[0], subject);
        for (size_t i = 1; i < 3; i++) {
            hole->parts[i]->role = ROLE_BODY;
            hole->parts[i]->domain = hole->domain;
        }
        hole = hole->parts[1];
    }
    name_subject(arena, bind(arena, hole, TERM_UNPACK, subject.value->count), subject);
}

// Pairs up the results of all calls that gave data, and of the last.
static void report_results(Arena *arena, TestCode *hole, const TestFrame *frame) {
    uint32_t last = 0;
    for (uint32_t hops = 1; (frame = frame->outer) && frame->outer; hops++) {
        if (frame->binder->kind == TERM_LET && frame->slots[0]->kind != TEST_CLOSURE) {
            test_code_make(arena, hole, TERM_TUPLE, 2);
            hole->parts[0]->role = hole->parts[1]->role = ROLE_FIXED;
            grow_variable(arena, hole->parts[0], last, 0);
            hole = hole->parts[1];
            last = hops;
        }
    }
    grow_variable(arena, hole, last, 0);
}

static void finish_body(Grower *grower, TestCode *hole, const TestFrame *frame) {
    assert(frame);
    const TestCode *binder = frame->binder;
    bool has_result = binder->kind == TERM_LET &&
                      (hole->domain == domain_any() || hole->domain == binder->parts[0]->domain);
    if (has_result && (grower->is_steady || chance(grower, 50))) {
        grow_variable(grower->drawer.arena, hole, 0, 0);
    } else {
        hole->role = ROLE_VALUE;
    }
}

void grow_body(Grower *grower, TestCode *hole, const TestFrame *frame) {
    Arena *arena = grower->drawer.arena;
    bool is_observer = hole->role == ROLE_OBSERVER;
    size_t depth = 0;
    for (const TestFrame *outer = frame; outer; outer = outer->outer) {
        depth++;
    }
    size_t room = 2 * grower->length + (is_observer ? LEAST_DEPTH : depth < LEAST_DEPTH ? 8 : 0);
    grower->answers += 4;
    hole->filled_at = ++grower->fillings;
    Subject subject;
    bool has_room = depth < room && depth < MOST_DEPTH && (is_observer || grower->answers < 4000);
    bool is_chain = is_observer && grower->only_applies;
    bool goes_on = has_room &&
                   (is_chain || grower->is_steady || chance(grower, is_observer ? 98 : 75)) &&
                   find_subject(grower, frame, 0, 0, is_observer, &subject);
    if (has_room && !goes_on && !is_chain && !grower->is_steady && chance(grower, 35)) {
        goes_on = find_subject(grower, frame, 1, FRAMES_SEEN, is_observer, &subject);
    }
    if (goes_on && !is_observer && !grower->is_steady && chance(grower, 30) &&
        grow_guard(grower, hole, frame)) {
        hole = hole->parts[1];
    }
    if (goes_on) {
        (subject.value->kind == TEST_TUPLE ? make_unpack : make_call)(arena, hole, subject);
    } else if (is_observer) {
        report_results(arena, hole, frame);
    } else {
        finish_body(grower, hole, frame);
    }
}
