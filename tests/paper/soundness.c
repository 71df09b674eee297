// The meaning of System F types, and what it says of well-typed programs.
#include "paper/type_meaning.h"
#include "semantics/eval.h"
#include "support/guard.h"
#include "tests/paper/theorems.h"
#include "tests/paper/typed_programs.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

// An element that mostly has the type's form, so that membership turns on its details.
static const Element *element_like(Sampler *sampler, const Type *type) {
    Arena *arena = sampler->arena;
    if (type->kind == TYPE_VARIABLE || random_percent(&sampler->random, 10)) {
        return sample_element(sampler, 1);
    }
    const Element *items[2];
    Entry entries[2];
    size_t count = type->kind == TYPE_TUPLE ? 2 : 1 + random_below(&sampler->random, 2);
    for (size_t i = 0; type->kind != TYPE_INTEGER && i < count; i++) {
        if (type->kind == TYPE_FUNCTION) {
            entries[i].input = element_like(sampler, type->function.input);
            entries[i].output = element_like(sampler, type->function.output);
        } else {
            items[i] = element_like(sampler, type->kind == TYPE_TUPLE ? type->tuple.items[i]
                                                                      : type->forall.body);
        }
    }
    switch (type->kind) {
    case TYPE_INTEGER:
        return sample_element(sampler, 0);
    case TYPE_FUNCTION:
        return element_table(arena, count, entries);
    case TYPE_VARIABLE:
    case TYPE_DATA:
    case TYPE_FORALL:
    case TYPE_TUPLE:
        return (type->kind == TYPE_TUPLE ? element_tuple : element_thunk)(arena, count, items);
    }
    UNREACHABLE();
}

static bool in_type(const Element *d, const Type *type, size_t count, const ElementSet *sets) {
    MemberAnswer answer = type_member(d, type, (TypeEnvironment){count, sets}, 0);
    assert_int_not_equal(answer, MEMBER_UNKNOWN);
    return answer == MEMBER_YES;
}

static void add_parts(Arena *arena, Set *parts, const Element *d) {
    PUSH(arena, parts, d);
    for (size_t i = 0; i < element_part_count(d); i++) {
        add_parts(arena, parts, element_part(d, i));
    }
}

static ElementSet some_parts(Sampler *sampler, const Element *d) {
    Set parts = {0}, chosen = {0};
    add_parts(sampler->arena, &parts, d);
    for (size_t i = 0; i < parts.count; i++) {
        if (random_percent(&sampler->random, 60)) {
            PUSH(sampler->arena, &chosen, parts.items[i]);
        }
    }
    return (ElementSet){chosen.count, chosen.items};
}

// Lemmas 11 and 12.
void type_meanings_are_downward_closed(void **state) {
    Sampler sampler = {*state, {21}};
    size_t proper = 0;
    for (int i = 0; i < 2000; i++) {
        const Type *type = sample_type(&sampler, 1, 2);
        const Element *d = element_like(&sampler, type), *lower = sample_below(&sampler, d);
        ElementSet eta = some_parts(&sampler, d);
        const Element *wrong = element_wrong();
        assert_claim(!in_type(wrong, type, 1, &(ElementSet){1, &wrong}), "wrong", NULL, wrong);
        if (in_type(d, type, 1, &eta)) {
            assert_claim(in_type(lower, type, 1, &eta),
                         type_string(*state, type_forall(*state, "a", type)), NULL, d);
            proper += !element_equal(lower, d);
        }
    }
    assert_true(proper >= 200);
}

// Lemma 17: T[A](D η) = T[[0 ↦ B]A]η, where D = T[B]η. Only the parts of d need to be in D.
void type_meanings_are_compositional(void **state) {
    Sampler sampler = {*state, {22}};
    size_t answers[2] = {0};
    for (int i = 0; i < 2000; i++) {
        const Type *a = sample_type(&sampler, 2, 3), *b = sample_type(&sampler, 1, 1);
        const Type *instance = type_substitute(*state, a, b);
        const Element *d = element_like(&sampler, instance);
        ElementSet eta = some_parts(&sampler, d);
        Set parts = {0}, of_b = {0};
        add_parts(*state, &parts, d);
        for (size_t j = 0; j < parts.count; j++) {
            if (in_type(parts.items[j], b, 1, &eta)) {
                PUSH(*state, &of_b, parts.items[j]);
            }
        }
        ElementSet extended[] = {{of_b.count, of_b.items}, eta};
        bool inside = in_type(d, instance, 1, &eta);
        assert_claim(inside == in_type(d, a, 2, extended), "[0 ↦ B]A", NULL, d);
        answers[inside]++;
    }
    assert_true(answers[false] >= 300 && answers[true] >= 300);
}

// Theorem 6. Among the members are entries with ill-typed inputs, and `wrong` outputs for those.
void well_typed_programs_mean_their_type(void **state) {
    Sampler sampler = {*state, {23}};
    size_t large = 0;
    for (int i = 0; i < 300; i++) {
        const Type *type = sample_type(&sampler, 0, 2);
        const Term *term = sample_typed_program(&sampler, type);
        const Element *d = sample_member(&sampler, term, true);
        assert_claim(!d || in_type(d, type, 0, NULL), type_string(*state, type), term, d);
        large += d && d->size > 4;
    }
    assert_true(large >= 100);
}

// Each use applies a program p of the type, and gives 1 unless it runs forever.
void free_theorems_hold(void **state) {
    static const struct {
        const char *type, *use;
    } theorems[] = {
        {"forall a. a -> a", "force p 'x == 'x"},
        {"forall a b. (a, b) -> (b, a)",
         "let (y, x) = force (force p) ('x, 'y) in x == 'x && y == 'y"},
        {"forall a. a -> a -> a", "(force p 'x 'y == 'x) == (force p 'y 'x == 'y)"},
        {"forall a. a -> int", "force p 'x == force p 5"},
        {"forall a. (a -> a) -> a -> a", "2 * force p (\\n. n + 1) 0 == force p (\\n. n + 2) 0"},
    };
    Sampler sampler = {*state, {24}};
    for (size_t i = 0; i < LENGTH(theorems); i++) {
        const Type *type = parse_type(*state, theorems[i].type);
        const Term *use = parse(*state, format_string(*state, "\\p. %s", theorems[i].use));
        size_t returned = 0;
        for (int j = 0; j < 60; j++) {
            const Term *term = sample_typed_program(&sampler, type);
            Evaluation result = evaluate(*state, term_apply(*state, NO_SPAN, use, term),
                                         (EvalOptions){.fuel = 5000});
            assert_claim(
                result.status == EVAL_OUT_OF_FUEL ||
                    (result.value && element_equal(result.value, parse_element(*state, "1"))),
                theorems[i].type, term, result.value);
            returned += result.status == EVAL_VALUE;
        }
        assert_true(returned >= 15);
    }
}
