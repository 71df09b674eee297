// Sort inference. Guesses form a graph that may have cycles, and are cut to trees on the way out.
#include "fuzz/generate/sort.h"
#include "support/guard.h"

enum { DEEPEST_SORT = 7, MOST_SORT_PARTS = 48 };

typedef struct Guess {
    SortKind kind;
    bool may_be_empty; // also met as (), so a pair here is a list
    size_t count;
    struct Guess **parts;
    struct Guess *same_as;
} Guess;

static Guess *guess_new(Inference *inference, SortKind kind, size_t count) {
    Guess *guess = NEW(inference->arena, Guess);
    *guess = (Guess){.kind = kind, .count = count};
    guess->parts = NEW_ARRAY(inference->arena, Guess *, count);
    for (size_t i = 0; i < count; i++) {
        guess->parts[i] = NEW(inference->arena, Guess);
    }
    return guess;
}

static Guess *find(Guess *guess) {
    while (guess->same_as) {
        Guess *next = guess->same_as;
        guess->same_as = next->same_as ? next->same_as : next;
        guess = next;
    }
    return guess;
}

static bool is_empty_tuple(const Guess *guess) {
    return guess->kind == SORT_TUPLE && guess->count == 0;
}

// On a clash, the guess with more parts wins.
static Guess *unify(Guess *kept, Guess *merged) {
    guard_check_stack();
    kept = find(kept);
    merged = find(merged);
    if (kept == merged) {
        return kept;
    }
    if (merged->count > kept->count || (kept->kind == SORT_ANY && merged->kind != SORT_ANY)) {
        return unify(merged, kept);
    }
    merged->same_as = kept;
    kept->may_be_empty |= merged->may_be_empty || is_empty_tuple(merged);
    for (size_t i = 0; kept->kind == merged->kind && i < merged->count; i++) {
        unify(kept->parts[i], merged->parts[i]);
    }
    return kept;
}

static Guess *guess_of(Inference *inference, const void *key) {
    Guess *guess = map_get(&inference->guesses, key);
    if (!guess) {
        guess = NEW(inference->arena, Guess);
        map_put(inference->arena, &inference->guesses, key, guess);
    }
    return guess;
}

// Says that a term or variable has a given kind, and returns the guesses at its parts.
static Guess **expect(Inference *inference, const void *key, SortKind kind, size_t count) {
    Guess *shape = guess_new(inference, kind, count);
    unify(guess_of(inference, key), shape);
    return shape->parts;
}

static void equate(Inference *inference, const void *a, const void *b) {
    unify(guess_of(inference, a), guess_of(inference, b));
}

static void constrain_function(Inference *inference, const void *function, const void *parameter,
                               const void *result) {
    Guess **parts = expect(inference, function, SORT_FUNCTION, 2);
    unify(parts[0], guess_of(inference, parameter));
    unify(parts[1], guess_of(inference, result));
}

static void expect_constant(Inference *inference, const Term *term, ConstantKind kind) {
    expect(inference, term, kind == CONSTANT_INTEGER ? SORT_INTEGER : SORT_ATOM, 0);
}

static void constrain_primitive(Inference *inference, const Term *term) {
    const Primitive *row = term->primitive.row;
    if (row->is_operator) {
        equate(inference, term->primitive.operands[0], term->primitive.operands[1]);
    }
    for (size_t i = 0; !primitive_equates(row) && i < row->arity; i++) {
        expect_constant(inference, term->primitive.operands[i], row->operands[i]);
    }
    expect_constant(inference, term, row->result);
}

static void constrain_test(Inference *inference, const Term *term) {
    Shape shape = term->is.shape;
    if (shape.kind == SHAPE_TUPLE) {
        expect(inference, term->is.value, SORT_TUPLE, shape.length);
    } else if (shape.kind == SHAPE_NAMED_ATOM) {
        expect(inference, term->is.value, SORT_ATOM, 0);
    }
    expect(inference, term, SORT_INTEGER, 0);
}

static void constrain_tuple(Inference *inference, const Term *term) {
    Guess **parts = expect(inference, term, SORT_TUPLE, term->tuple.count);
    for (size_t i = 0; i < term->tuple.count; i++) {
        unify(parts[i], guess_of(inference, term->tuple.items[i]));
    }
}

static void constrain_unpack(Inference *inference, const Term *term) {
    Guess **parts = expect(inference, term->unpack.value, SORT_TUPLE, term->unpack.count);
    for (size_t i = 0; i < term->unpack.count; i++) {
        unify(parts[i], guess_of(inference, term->unpack.variables[i]));
    }
    equate(inference, term, term->unpack.body);
}

// `let` and `let rec`: each variable is the child at its index, and the last child is the result.
static void constrain_bindings(Inference *inference, const Term *term) {
    Variables binders = term_binders(term);
    for (size_t i = 0; i < binders.count; i++) {
        equate(inference, term_child(term, i), binders.items[i]);
    }
    equate(inference, term, term_child(term, binders.count));
}

static void constrain_thunk(Inference *inference, const Term *thunk, const Term *result) {
    unify(expect(inference, thunk, SORT_THUNK, 1)[0], guess_of(inference, result));
}

static void constrain(Inference *inference, const Term *term) {
    guard_check_stack();
    for (size_t i = 0; i < term_child_count(term); i++) {
        constrain(inference, term_child(term, i));
    }
    switch (term->kind) {
    case TERM_INTEGER:
    case TERM_ATOM:
        expect(inference, term, term->kind == TERM_ATOM ? SORT_ATOM : SORT_INTEGER, 0);
        break;
    case TERM_VARIABLE:
        equate(inference, term, term->variable);
        break;
    case TERM_LAMBDA:
        constrain_function(inference, term, term->lambda.parameter, term->lambda.body);
        break;
    case TERM_APPLY:
        constrain_function(inference, term->apply.function, term->apply.argument, term);
        break;
    case TERM_PRIMITIVE:
        constrain_primitive(inference, term);
        break;
    case TERM_IF:
        expect(inference, term->branch.condition, SORT_INTEGER, 0);
        equate(inference, term, term->branch.then);
        equate(inference, term, term->branch.otherwise);
        break;
    case TERM_IS:
        constrain_test(inference, term);
        break;
    case TERM_TUPLE:
        constrain_tuple(inference, term);
        break;
    case TERM_UNPACK:
        constrain_unpack(inference, term);
        break;
    case TERM_LET:
    case TERM_LETREC:
        constrain_bindings(inference, term);
        break;
    case TERM_DELAY:
        constrain_thunk(inference, term, term->operand);
        break;
    case TERM_FORCE:
        constrain_thunk(inference, term->operand, term);
        break;
    case TERM_WRONG:
    case TERM_UNDEFINED:
        break;
    }
}

Inference sort_infer(Arena *arena, const Term *term) {
    Inference inference = {.arena = arena};
    constrain(&inference, term);
    return inference;
}

static const Sort *cut(Arena *arena, Guess *guess, int depth, size_t *parts_left) {
    guess = find(guess);
    if (guess->count > 0 && (depth == DEEPEST_SORT || guess->count > *parts_left)) {
        return &sort_any;
    }
    bool is_list = guess->kind == SORT_TUPLE && guess->count == 2 &&
                   (guess->may_be_empty || find(guess->parts[1]) == guess);
    size_t count = is_list ? 1 : guess->count;
    *parts_left -= count;
    const Sort **parts = NEW_ARRAY(arena, const Sort *, count);
    for (size_t i = 0; i < count; i++) {
        parts[i] = cut(arena, guess->parts[i], depth + 1, parts_left);
    }
    return sort_new(arena, is_list ? SORT_LIST : guess->kind, count, parts);
}

const Sort *sort_inferred(const Inference *inference, const void *term_or_variable) {
    Guess *guess = map_get(&inference->guesses, term_or_variable);
    size_t parts_left = MOST_SORT_PARTS;
    return guess ? cut(inference->arena, guess, 0, &parts_left) : &sort_any;
}
