#include "fuzz/reduce/shrink.h"

#include <string.h>

#include "core/scope.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/forms.h"
#include "support/guard.h"

enum { NEAREST_VARIABLES = 3, MOST_CHILDREN = 8, MOST_SLICES = 16 };

typedef struct {
    Arena *arena;
    const Term *whole, *term; // binders are distinct
    size_t position;
    Forms forms;
    VECTOR(const Variable *) scope;
    ShrinkSteps found;
} Shrinker;

// Binds the variables that a change has cut off from their binders, as parameters.
static const Term *close_over(Shrinker *shrinker, const Term *term) {
    Arena *arena = shrinker->arena;
    Variables free = term_free_variables(arena, term);
    Variables given = term_free_variables(arena, shrinker->whole);
    for (size_t i = free.count; i-- > 0;) {
        size_t at = 0;
        while (at < given.count && given.items[at] != free.items[i]) {
            at++;
        }
        term = at < given.count ? term : node_lambda(arena, free.items[i], term);
    }
    return term;
}

static void offer_whole(Shrinker *shrinker, const Term *whole, bool is_plainer) {
    whole = close_over(shrinker, whole);
    if (whole->size < shrinker->whole->size + is_plainer &&
        !(forms_of_term(whole) & ~shrinker->forms)) {
        PUSH(shrinker->arena, &shrinker->found, whole);
    }
}

static void offer_as(Shrinker *shrinker, const Term *replacement, bool is_plainer) {
    const Term *whole =
        replace_at(shrinker->arena, shrinker->whole, shrinker->position, replacement);
    if (whole) {
        offer_whole(shrinker, whole, is_plainer);
    }
}

static void offer(Shrinker *shrinker, const Term *replacement) {
    offer_as(shrinker, replacement, false);
}

// A child alone, where what the parent bound becomes 0, or else a parameter of the program.
static void offer_child(Shrinker *shrinker, const Term *parent, size_t index) {
    const Term *child = term_child(parent, index), *zeroed = child;
    Variables binders = term_binders(parent);
    for (size_t i = 0; i < binders.count && i < MOST_CHILDREN; i++) {
        zeroed = substitute_plainly(shrinker->arena, zeroed, binders.items[i],
                                    node_small(shrinker->arena, 0));
    }
    offer(shrinker, zeroed);
    if (binders.count > 0) {
        offer(shrinker, child);
    }
}

static const Term *largest_child(const Term *term) {
    const Term *largest = term_child(term, 0);
    for (size_t i = 1; i < term_child_count(term); i++) {
        largest = term_child(term, i)->size > largest->size ? term_child(term, i) : largest;
    }
    return largest;
}

// Skips 2, 4, 8… levels of a long chain at once, the farthest first.
static void offer_descendants(Shrinker *shrinker, const Term *term, size_t distance) {
    for (size_t i = distance / 2; i < distance; i++) {
        if (term_child_count(term) == 0) {
            return;
        }
        term = largest_child(term);
    }
    offer_descendants(shrinker, term, distance * 2);
    if (distance > 1) {
        offer(shrinker, term);
    }
}

static void offer_value(Shrinker *shrinker) {
    Evaluation result = run_briefly(shrinker->arena, shrinker->term);
    if (result.status == EVAL_VALUE && result.value->kind == ELEMENT_INTEGER) {
        offer(shrinker, term_integer(shrinker->arena, NO_SPAN, result.value->integer));
    }
}

static void offer_leaves(Shrinker *shrinker) {
    Arena *arena = shrinker->arena;
    offer(shrinker, node_small(arena, 0));
    offer(shrinker, node_small(arena, 1));
    offer_value(shrinker);
    for (size_t i = 1; i <= NEAREST_VARIABLES && i <= shrinker->scope.count; i++) {
        offer(shrinker, node_variable(arena, shrinker->scope.items[shrinker->scope.count - i]));
    }
    // An unknown value, the shortest function, and the shortest failure.
    const Variable *unknown = variable_new(arena, "u");
    offer(shrinker, node_variable(arena, unknown));
    offer(shrinker, node_lambda(arena, unknown, node_small(arena, 0)));
    offer(shrinker, term_wrong(arena, NO_SPAN, NULL));
    offer(shrinker, node_apply(arena, node_small(arena, 0), node_small(arena, 0)));
}

Literals plainer_integers(Arena *arena, Integer value) {
    static const struct {
        Operator op;
        int32_t operand;
    } steps[] = {{OPERATOR_MULTIPLY, 0},     {OPERATOR_NOT_EQUAL, 0}, {OPERATOR_MULTIPLY, -1},
                 {OPERATOR_DIVIDE, 1 << 30}, {OPERATOR_DIVIDE, 256},  {OPERATOR_DIVIDE, 2}};
    Literals found = {0};
    for (size_t i = 0; i < LENGTH(steps); i++) {
        Integer plainer = value;
        integer_apply(arena, steps[i].op, value, integer_small(steps[i].operand), INTEGER_MAX_BITS,
                      &plainer);
        if (integer_bits(plainer) < integer_bits(value) ||
            integer_sign(plainer) > integer_sign(value)) {
            PUSH(arena, &found, plainer);
        }
    }
    return found;
}

// The parts of a tuple, a pattern or a group that are to go.
typedef struct {
    size_t start, end;
} Range;

static const void *without(Arena *arena, const void *pointers, size_t count, Range range) {
    const void **rest = arena_copy(arena, pointers, count, sizeof *rest);
    memmove(rest + range.start, rest + range.end, (count - range.end) * sizeof *rest);
    return rest;
}

static size_t part_count(const Term *term) {
    return term->kind == TERM_TUPLE ? term->tuple.count : term_binders(term).count;
}

static const Term *without_parts(Arena *arena, const Term *term, Range range) {
    size_t count = part_count(term), left = count - (range.end - range.start);
    if (term->kind == TERM_TUPLE) {
        return term_tuple(arena, NO_SPAN, left, without(arena, term->tuple.items, count, range));
    }
    const Variable *const *rest = without(arena, term_binders(term).items, count, range);
    if (term->kind == TERM_LETREC) {
        const Term *const *lambdas = without(arena, term->letrec.lambdas, count, range);
        return left > 0 ? term_letrec(arena, NO_SPAN, left, rest, lambdas, term->letrec.body)
                        : NULL;
    }
    const Term *value = term->unpack.value;
    if (value->kind == TERM_TUPLE && range.end <= value->tuple.count) {
        value = without_parts(arena, value, range);
    }
    return term_unpack(arena, NO_SPAN, left, rest, value, term->unpack.body);
}

// Each part in turn, or of many, each slice.
static void offer_fewer_parts(Shrinker *shrinker, const Term *term) {
    size_t count = part_count(term), slices = count < MOST_SLICES ? count : MOST_SLICES;
    for (size_t i = 0; i < slices; i++) {
        Range range = {i * count / slices, (i + 1) * count / slices};
        offer(shrinker, without_parts(shrinker->arena, term, range));
    }
}

static const Term *without_argument(Arena *arena, const Term *term, const Variable *function,
                                    size_t index) {
    guard_check_stack();
    const Term *head = call_head(term, index + 1);
    if (head && head->kind == TERM_VARIABLE && head->variable == function) {
        return without_argument(arena, term->apply.function, function, index);
    }
    size_t count = term_child_count(term);
    const Term **children = NEW_ARRAY(arena, const Term *, count);
    for (size_t i = 0; i < count; i++) {
        children[i] = without_argument(arena, term_child(term, i), function, index);
    }
    return count > 0 ? term_rebuild(arena, term, NULL, children) : term;
}

// For each function that a `let` or `let rec` defines, drops a parameter along with its arguments.
// Its uses become 0, the shortest function, or a parameter of the program.
static void offer_fewer_parameters(Shrinker *shrinker, const Term *term, size_t definition) {
    Arena *arena = shrinker->arena;
    const Variable *unknown = variable_new(arena, "u");
    const Term *zero = node_small(arena, 0);
    const Term *values[] = {zero, node_lambda(arena, unknown, zero), node_variable(arena, unknown)};
    const Term *function = term_child(term, definition), *lambda = function;
    for (size_t i = 0; i < MOST_CHILDREN && lambda->kind == TERM_LAMBDA; i++) {
        for (size_t j = 0; j < LENGTH(values); j++) {
            const Term *body =
                substitute_plainly(arena, lambda->lambda.body, lambda->lambda.parameter, values[j]);
            const Term *shorter = replace_at(arena, function, i, body);
            if (term->kind == TERM_LET || shorter->kind == TERM_LAMBDA) {
                offer(shrinker,
                      without_argument(arena, term_with_child(arena, term, definition, shorter),
                                       term_binders(term).items[definition], i));
            }
        }
        lambda = lambda->lambda.body;
    }
}

static void offer_inlined(Shrinker *shrinker, const Variable *variable, const Term *value,
                          const Term *body) {
    offer(shrinker, substitute_plainly(shrinker->arena, body, variable, value));
    offer(shrinker, node_let(shrinker->arena, variable, value, body));
}

// `let (x, y) = (a, b) in c` as `let x = a in let y = b in c`, without the bindings that are
// values.
static const Term *unpacked(Arena *arena, const Term *term) {
    const Term *value = term->unpack.value, *body = term->unpack.body;
    if (value->kind != TERM_TUPLE || value->tuple.count != term->unpack.count) {
        return NULL;
    }
    for (size_t i = value->tuple.count; i-- > 0;) {
        const Term *item = value->tuple.items[i];
        body = item->size == 1 ? substitute_plainly(arena, body, term->unpack.variables[i], item)
                               : node_let(arena, term->unpack.variables[i], item, body);
    }
    return body;
}

static void offer_rewrites(Shrinker *shrinker, const Term *term) {
    Arena *arena = shrinker->arena;
    size_t parts = part_count(term);
    if (term->kind == TERM_TUPLE || term->kind == TERM_UNPACK || term->kind == TERM_LETREC) {
        offer_fewer_parts(shrinker, term);
    }
    bool defines = term->kind == TERM_LET || term->kind == TERM_LETREC;
    for (size_t i = 0; defines && i < parts && i < MOST_CHILDREN; i++) {
        offer_fewer_parameters(shrinker, term, i);
    }
    if (term->kind == TERM_LET || (term->kind == TERM_LETREC && parts == 1)) {
        offer_inlined(shrinker, term_binders(term).items[0], term_child(term, 0),
                      term_child(term, 1));
    } else if (term->kind == TERM_APPLY && term->apply.function->kind == TERM_LAMBDA) {
        const Term *lambda = term->apply.function;
        offer_inlined(shrinker, lambda->lambda.parameter, term->apply.argument,
                      lambda->lambda.body);
    } else if (term->kind == TERM_UNPACK) {
        offer(shrinker, unpacked(arena, term));
    } else if (term_is_operator(term) && term_operator(term) != OPERATOR_ADD) {
        offer_as(shrinker,
                 node_binary(arena, OPERATOR_ADD, term->primitive.operands[0],
                             term->primitive.operands[1]),
                 true);
    }
}

static void descend(Shrinker *shrinker) {
    shrinker->term = shrinker->whole;
    for (size_t position = shrinker->position; position > 0;) {
        size_t index = child_at(shrinker->term, &position);
        Variables binders = term_binders(shrinker->term);
        for (size_t i = 0; term_binds_in(shrinker->term, index) && i < binders.count; i++) {
            PUSH(shrinker->arena, &shrinker->scope, binders.items[i]);
        }
        shrinker->term = term_child(shrinker->term, index);
    }
}

ShrinkSteps shrink_term(Arena *arena, const Term *term, size_t position) {
    Shrinker shrinker = {.arena = arena,
                         .whole = term_rename(arena, term),
                         .position = position,
                         .forms = forms_of_term(term)};
    descend(&shrinker);
    term = shrinker.term;
    if (term->kind == TERM_INTEGER) {
        Literals plainer = plainer_integers(arena, term->integer);
        for (size_t i = 0; i < plainer.count; i++) {
            offer_as(&shrinker, term_integer(arena, NO_SPAN, plainer.items[i]), true);
        }
    } else if (term->size == 1) {
        offer_as(&shrinker, node_small(arena, 0), true);
        offer_as(&shrinker, node_small(arena, 1), true);
    } else {
        offer_whole(&shrinker, term, false);
        offer_descendants(&shrinker, term, 1);
        for (size_t i = 0; i < term_child_count(term) && i < MOST_CHILDREN; i++) {
            offer_child(&shrinker, term, i);
        }
        offer_leaves(&shrinker);
        offer_rewrites(&shrinker, term);
    }
    return shrinker.found;
}
