// Holes for values. Those for bodies are in interact.c.
#include "validate/testing/grow.h"

#include <string.h>

#include "support/guard.h"

enum {
    ANSWERS_PER_LENGTH = 12,
    FEW_ANSWERS = 4,
    MANY_ANSWERS = 300,
    VARIABLES_SEEN = 12,
    HIGHEST_TREE = 7
};

static size_t below(Grower *grower, size_t bound) {
    return random_below(&grower->drawer.random, bound);
}

static bool chance(Grower *grower, unsigned percent) {
    return random_percent(&grower->drawer.random, percent);
}

void grower_start(Grower *grower, Arena *arena, size_t longest) {
    drawer_start(&grower->drawer, arena);
    grower->is_steady = chance(grower, 35);
    grower->length = draw_length(&grower->drawer, chance(grower, 60) ? 4 : longest);
    grower->height =
        grower->is_steady && chance(grower, 15) ? 2 + below(grower, HIGHEST_TREE - 1) : 0;
    grower->length = grower->height ? (size_t)1 << grower->height : grower->length;
    grower->free_answers = chance(grower, 50) ? FEW_ANSWERS : MANY_ANSWERS;
    grower->seed = (uint32_t)random_next(&grower->drawer.random);
    grower->answers = 0;
    grower->last_answer = NULL;
    grower->run++;
}

void grower_stretch(Grower *grower, size_t length) {
    grower->is_steady = true;
    grower->length = length;
    grower->height = 0;
    grower->answers = 0;
    grower->run++;
}

void grower_blame(Grower *grower) {
    if (grower->last_answer) {
        ++*grower->last_answer;
    }
    grower->last_answer = NULL;
}

static bool is_full(const Grower *grower) {
    return grower->answers > grower->free_answers + ANSWERS_PER_LENGTH * grower->length;
}

// Out of 100: how often a run went on after that answer.
static unsigned survival(const AnswerCounts *question, bool answer) {
    uint64_t given = question->given[answer], fatal = question->fatal[answer];
    return (unsigned)(100 * (given - fatal + 1) / (given + 1));
}

static bool is_at_height(const TestCode *hole, size_t height) {
    for (; hole->tuple && height > 0; height--) {
        hole = hole->tuple;
    }
    return height == 0;
}

// `ending` is the answer that needs no more input, if that is known.
static bool choose_answer(Grower *grower, const TestCode *hole, const AnswerCounts *question,
                          uint32_t site, Truth ending) {
    unsigned yes = survival(question, true), no = survival(question, false);
    bool is_overdue = question->asked > 2 * grower->length + 8 || is_full(grower);
    if (is_overdue && ending != TRUTH_UNKNOWN) {
        return ending == TRUTH_TRUE;
    }
    if (!is_overdue && (4 * yes < no || 4 * no < yes)) {
        return (yes > no) == (below(grower, 50 + 20 * grower->length) > 0);
    }
    if (grower->is_steady && !is_overdue) {
        bool last = ending == TRUTH_UNKNOWN ? (site * grower->seed) >> 31 : ending == TRUTH_TRUE;
        bool is_end = grower->height ? is_at_height(hole, grower->height)
                                     : question->asked % (grower->length + 1) == 0;
        return is_end ? last : !last;
    }
    return below(grower, yes + no + 2) <= yes;
}

static bool answer(Grower *grower, const TestCode *hole, uint32_t site, Truth ending) {
    AnswerCounts *question = &grower->questions[site % QUESTION_SITES];
    question->asked = question->run == grower->run ? question->asked + 1 : 1;
    question->run = grower->run;
    bool yes = choose_answer(grower, hole, question, site, ending);
    question->given[yes]++;
    grower->last_answer = &question->fatal[yes];
    grower->answers++;
    return yes;
}

void grow_variable(Arena *arena, TestCode *code, uint32_t hops, uint32_t slot) {
    test_code_make(arena, code, TERM_VARIABLE, 0);
    code->hops = hops;
    code->slot = slot;
}

typedef struct {
    uint32_t hops, slot;
    const TestValue *value;
} Found;

static bool can_stand_in(const TestValue *value, const Domain *domain, const Domain *wanted,
                         const Shape *shape) {
    bool fits = wanted == domain_any() || wanted == domain;
    if (value->kind == TEST_OPEN) {
        return fits && value->code->is_hole && !value->code->excluded;
    }
    return (!shape || test_value_has_shape(value, *shape)) &&
           (fits || (test_value_is_constant(value) &&
                     domain_has_constant(wanted, test_value_constant(value))));
}

// A variable, most likely a near one, that could be a value of the domain with the shape. The
// outermost frame has only the program.
static bool find_variable(Grower *grower, const TestFrame *frame, const Domain *wanted,
                          const Shape *shape, Found *found) {
    size_t count = 0;
    for (uint32_t hops = 0; frame && frame->outer && hops < VARIABLES_SEEN; hops++) {
        for (uint32_t slot = 0; slot < frame->binder->binds; slot++) {
            const TestValue *value = frame->slots[slot];
            if (can_stand_in(value, test_code_slot_domain(frame->binder, slot), wanted, shape) &&
                below(grower, ++count) == 0) {
                *found = (Found){hops, slot, value};
            }
        }
        if (count > 0 && chance(grower, 50)) {
            break;
        }
        frame = frame->outer;
    }
    return count > 0;
}

static bool is_in_function(const TestFrame *frame) {
    for (int hops = 0; frame && frame->outer && hops < VARIABLES_SEEN; hops++) {
        if (frame->binder->role != ROLE_OBSERVER) {
            return true;
        }
        frame = frame->outer;
    }
    return false;
}

static const Shape INTEGER_SHAPE = {.kind = SHAPE_INTEGER};
static const Alternative ALL_INTEGERS = ALTERNATIVE_OF_INTEGERS(RANGE_ALL);

// Makes the node `x op y` for a variable x, where y is another or a constant.
static void make_operation(Grower *grower, TestCode *code, const TestFrame *frame, Found x,
                           Operator op) {
    Arena *arena = grower->drawer.arena;
    test_code_make(arena, code, TERM_PRIMITIVE, 2);
    code->row = primitive_of_operator(op);
    code->parts[0]->role = ROLE_FIXED;
    code->parts[1]->domain = &DOMAIN_INTEGERS;
    grow_variable(arena, code->parts[0], x.hops, x.slot);
    Found y = {0};
    if (!operator_divides(op) && op != OPERATOR_MULTIPLY &&
        find_variable(grower, frame, &DOMAIN_INTEGERS, &INTEGER_SHAPE, &y) && y.value != x.value) {
        grow_variable(arena, code->parts[1], y.hops, y.slot);
        return;
    }
    Constant constant = operator_compares(op) || (op == OPERATOR_ADD && chance(grower, 30))
                            ? draw_constant(&grower->drawer, &ALL_INTEGERS, 0)
                            : (Constant){.integer = integer_small(2 + (int32_t)below(grower, 2))};
    test_code_make_constant(arena, code->parts[1], constant);
}

static Operator draw_test(Grower *grower) {
    static const Operator tests[] = {OPERATOR_EQUAL, OPERATOR_LESS, OPERATOR_GREATER,
                                     OPERATOR_REMAINDER};
    return tests[below(grower, LENGTH(tests))];
}

bool grow_guard(Grower *grower, TestCode *hole, const TestFrame *frame) {
    Found x = {0};
    if (!find_variable(grower, frame, &DOMAIN_INTEGERS, &INTEGER_SHAPE, &x) || !x.value ||
        x.value->kind != TEST_INTEGER) {
        return false;
    }
    test_code_make(grower->drawer.arena, hole, TERM_IF, 3);
    hole->parts[0]->domain = &DOMAIN_INTEGERS;
    hole->parts[1]->domain = hole->parts[2]->domain = hole->domain;
    hole->parts[1]->role = ROLE_BODY;
    make_operation(grower, hole->parts[0], frame, x,
                   chance(grower, 70) ? OPERATOR_LESS : OPERATOR_GREATER);
    return true;
}

// Lets the value depend on the arguments of the function that it is in. Returns whether it did.
static bool grow_from_scope(Grower *grower, const TestValue *open, const Shape *shape) {
    static const Operator sums[] = {OPERATOR_ADD, OPERATOR_ADD, OPERATOR_SUBTRACT,
                                    OPERATOR_MULTIPLY, OPERATOR_REMAINDER};
    TestCode *hole = open->code;
    const TestFrame *frame = open->frame;
    if (!frame || !frame->outer || !hole->domain || hole->excluded || is_full(grower) ||
        !chance(grower, is_in_function(frame) ? 80 : 25)) {
        return false;
    }
    // Handing back one of the program's own functions would end a long exchange of calls.
    if (grower->is_steady && shape &&
        (shape->kind == SHAPE_FUNCTION || shape->kind == SHAPE_THUNK)) {
        return false;
    }
    Arena *arena = grower->drawer.arena;
    size_t roll = below(grower, 100);
    Found x = {0};
    if (roll < 15 && find_variable(grower, frame, &DOMAIN_INTEGERS, &INTEGER_SHAPE, &x)) {
        test_code_make(arena, hole, TERM_IF, 3);
        hole->parts[0]->domain = &DOMAIN_INTEGERS;
        hole->parts[1]->domain = hole->parts[2]->domain = hole->domain;
        make_operation(grower, hole->parts[0], frame, x, draw_test(grower));
        return true;
    }
    bool wants_integer =
        (!shape || shape->kind == SHAPE_INTEGER) && domain_range(hole->domain) != RANGE_BOOLEAN;
    if (roll < 70 && wants_integer &&
        find_variable(grower, frame, hole->domain, &INTEGER_SHAPE, &x)) {
        bool is_natural = domain_range(hole->domain) == RANGE_NATURAL;
        make_operation(grower, hole, frame, x,
                       is_natural ? OPERATOR_MULTIPLY : sums[below(grower, LENGTH(sums))]);
        return true;
    }
    if (find_variable(grower, frame, hole->domain, shape, &x)) {
        grow_variable(arena, hole, x.hops, x.slot);
        return true;
    }
    return false;
}

static void note_filling(Grower *grower, TestCode *hole, uint32_t site) {
    hole->filled_by = site;
    hole->filled_at = ++grower->fillings;
}

static Constant unexcluded_atom(Arena *arena, const TestCode *hole, ConstantKind kind) {
    for (size_t i = 0;; i++) {
        const char *text = i ? format_string(arena, "a%zu", i) : kind == CONSTANT_ATOM ? "a" : "";
        const char *atom =
            kind == CONSTANT_ATOM
                ? text
                : atom_encode(arena, kind, (Bytes){(const uint8_t *)text, strlen(text)});
        if (!hole_excludes(hole, (Shape){.kind = SHAPE_NAMED_ATOM, .atom = atom})) {
            return (Constant){.atom = atom};
        }
    }
}

static Constant least_constant(Arena *arena, const TestCode *hole, const Alternative *alternative) {
    return alternative->kind == ELEMENT_INTEGER || alternative->atom
               ? (Constant){.atom = alternative->atom}
               : unexcluded_atom(arena, hole, alternative->atom_kind);
}

static void make_function(Arena *arena, TestCode *hole, bool is_thunk) {
    test_code_make(arena, hole, is_thunk ? TERM_DELAY : TERM_LAMBDA, 1);
    hole->binds = !is_thunk;
    hole->parts[0]->role = ROLE_BODY;
    hole->parts[0]->domain = is_thunk ? domain_member(hole->domain) : domain_output(hole->domain);
}

static size_t length_for(const TestCode *hole, const Alternative *tuples, const Shape *shape) {
    size_t length = shape ? shape->length : tuples->length;
    while (tuples->any_tuple &&
           hole_excludes(hole, (Shape){.kind = SHAPE_TUPLE, .length = length})) {
        length++;
    }
    return length;
}

// With a shape, the option has it. Without a site, a constant is the least that there is.
static void fill(Grower *grower, TestCode *hole, HoleOption option, const Shape *shape,
                 const uint32_t *site) {
    Arena *arena = grower->drawer.arena;
    const Alternative *own = option.own;
    option_take(hole, option);
    if (own->kind == ELEMENT_TUPLE) {
        hole_become_tuple(arena, hole, length_for(hole, own, shape));
    } else if (own->kind == ELEMENT_TABLE || own->kind == ELEMENT_THUNK) {
        make_function(arena, hole, own->kind == ELEMENT_THUNK);
    } else if (shape && shape->kind == SHAPE_NAMED_ATOM) {
        test_code_make_constant(arena, hole, (Constant){.atom = shape->atom});
    } else {
        Constant constant = site ? draw_constant(&grower->drawer, own, *site) : (Constant){0};
        bool is_excluded = constant.atom && hole_excludes(hole, (Shape){.kind = SHAPE_NAMED_ATOM,
                                                                        .atom = constant.atom});
        test_code_make_constant(arena, hole,
                                site && !is_excluded ? constant : least_constant(arena, hole, own));
    }
    note_filling(grower, hole, site ? *site : 0);
}

static bool draw_option(Grower *grower, const TestCode *hole, OptionFilter filter,
                        HoleOption *option) {
    return is_full(grower) ? option_least(&grower->depths, hole, filter, option)
                           : option_draw(&grower->drawer.random, hole, filter, option);
}

bool grow_anything(Grower *grower, const TestValue *open) {
    HoleOption option;
    grower->answers++;
    if (grow_from_scope(grower, open, NULL)) {
        return true;
    }
    bool is_typed = open->code->domain != domain_any();
    if (!(is_typed && chance(grower, 50) &&
          draw_option(grower, open->code, (OptionFilter){0}, &option)) &&
        !option_least(&grower->depths, open->code, (OptionFilter){0}, &option)) {
        return false;
    }
    fill(grower, open->code, option, NULL, &(uint32_t){0});
    return true;
}

void grow_shape(Grower *grower, const TestValue *open, Shape shape, uint32_t site) {
    HoleOption option;
    grower->answers++;
    if (draw_option(grower, open->code, (OptionFilter){.with = &shape}, &option) &&
        !grow_from_scope(grower, open, &shape)) {
        fill(grower, open->code, option, &shape, &site);
    }
}

static Truth ending_answer(Grower *grower, const TestCode *hole, Shape shape) {
    HoleOption least;
    if (hole->domain == domain_any()) {
        return shape.kind == SHAPE_NAMED_ATOM                              ? TRUTH_UNKNOWN
               : shape.kind == SHAPE_TUPLE && shape.length > 0             ? TRUTH_FALSE
               : shape.kind == SHAPE_FUNCTION || shape.kind == SHAPE_THUNK ? TRUTH_FALSE
                                                                           : TRUTH_TRUE;
    }
    HoleOption with;
    return option_least(&grower->depths, hole, (OptionFilter){0}, &least) &&
                   option_least(&grower->depths, hole, (OptionFilter){.with = &shape}, &with) &&
                   with.own == least.own && with.of_tuple == least.of_tuple
               ? TRUTH_TRUE
               : TRUTH_FALSE;
}

bool grow_test(Grower *grower, const TestValue *open, Shape shape, uint32_t site) {
    TestCode *hole = open->code;
    Random *random = &grower->drawer.random;
    HoleOption with, without;
    if (!option_draw(random, hole, (OptionFilter){.with = &shape}, &with)) {
        return false;
    }
    if (!hole->excluded && is_in_function(open->frame) && chance(grower, 30) &&
        grow_from_scope(grower, open, NULL)) {
        return false;
    }
    if (option_draw(random, hole, (OptionFilter){.without = &shape}, &without) &&
        !answer(grower, hole, site, ending_answer(grower, hole, shape))) {
        hole_exclude(grower->drawer.arena, hole, shape);
        note_filling(grower, hole, site);
        return false;
    }
    fill(grower, hole, with, &shape, &site);
    return true;
}

void grow_constant(Grower *grower, const TestValue *open, ConstantKind kind, uint32_t site) {
    HoleOption option;
    if (kind == CONSTANT_INTEGER || kind == CONSTANT_ATOM) {
        grow_shape(grower, open, shape_of_kind(kind), site);
    } else if (draw_option(grower, open->code, (OptionFilter){.atoms = kind}, &option)) {
        Alternative narrowed = *option.own;
        narrowed.atom_kind = kind;
        option.own = &narrowed;
        fill(grower, open->code, option, NULL, &site);
    }
}

// Returns false if the hole cannot be that constant.
static bool fill_with(Grower *grower, TestCode *hole, Constant constant, uint32_t site) {
    HoleOption option;
    Arena *arena = grower->drawer.arena;
    Shape shape = {.kind = constant.atom ? SHAPE_NAMED_ATOM : SHAPE_INTEGER, .atom = constant.atom};
    if (!draw_option(grower, hole, (OptionFilter){.with = &shape, .constant = &constant},
                     &option)) {
        return false;
    }
    option_take(hole, option);
    // The constant belongs to one run, and the input outlasts that.
    test_code_make_constant(arena, hole, constant);
    test_code_replace(hole, test_code_copy(arena, hole));
    note_filling(grower, hole, site);
    return true;
}

void grow_condition(Grower *grower, const TestValue *open, uint32_t site) {
    TestCode *hole = open->code;
    Found x = {0};
    if (hole->domain && !hole->excluded && domain_admits(hole->domain, ELEMENT_INTEGER) &&
        is_in_function(open->frame) && chance(grower, 70) &&
        find_variable(grower, open->frame, domain_any(), &INTEGER_SHAPE, &x)) {
        make_operation(grower, hole, open->frame, x, draw_test(grower));
    } else if (chance(grower, 85)) {
        Constant truth = {.integer = integer_small(answer(grower, hole, site, TRUTH_UNKNOWN))};
        fill_with(grower, hole, truth, site);
    } else {
        grow_shape(grower, open, INTEGER_SHAPE, site);
    }
}

void grow_comparand(Grower *grower, const TestValue *open, Constant other, bool for_equality,
                    uint32_t site) {
    TestCode *hole = open->code;
    bool is_free = !is_in_function(open->frame) || chance(grower, 30);
    if (is_free && for_equality && answer(grower, hole, site, TRUTH_UNKNOWN) &&
        fill_with(grower, hole, other, site)) {
        return;
    }
    if (is_free && chance(grower, 25)) {
        Constant near =
            other.atom ? draw_neighbour(&grower->drawer, other)
                       : (Constant){.integer = integer_plus(grower->drawer.arena, other.integer,
                                                            (int64_t)below(grower, 4) - 1)};
        if (fill_with(grower, hole, near, site)) {
            return;
        }
    }
    grow_constant(grower, open, constant_kind(other), site);
    if (hole->is_hole && other.atom) {
        grow_constant(grower, open, CONSTANT_ATOM, site);
    }
}

bool grow_to_end(Grower *grower, TestCode *code) {
    guard_check_stack();
    HoleOption option;
    if (code->is_hole && option_least(&grower->depths, code, (OptionFilter){0}, &option) &&
        (code->role == ROLE_VALUE || option.own->kind == ELEMENT_INTEGER)) {
        fill(grower, code, option, NULL, NULL);
    } else if (code->is_hole && code->role != ROLE_VALUE) {
        test_code_make(grower->drawer.arena, code, TERM_WRONG, 0);
    }
    bool is_finite = !code->is_hole;
    for (size_t i = 0; is_finite && i < code->count; i++) {
        is_finite = grow_to_end(grower, code->parts[i]);
    }
    return is_finite;
}
