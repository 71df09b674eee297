// Single cases for the other models, the meaning of types, and the checker of derivations.
#include "paper/derivation.h"
#include "paper/model.h"
#include "paper/type_meaning.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

#define OMEGA "((\\x. x x) (\\x. x x))"
#define SHARED "\\f. let y = f 1 in y - y"

static void the_models_differ_where_the_figures_do(void **state) {
    static const struct {
        const char *element, *program;
        Model model;
        bool member;
    } cases[] = {
        {"1", "(\\x. 1) " OMEGA, MODEL_TABLES, false},
        {"1", "(\\x. 1) " OMEGA, MODEL_TYPES, false},
        {"1", "(\\x. 1) " OMEGA, MODEL_COPPO, false},
        {"1", "(\\x. 1) " OMEGA, MODEL_PLOTKIN, true},
        {"1", "(\\x. 1) " OMEGA, MODEL_ENGELER, true},
        {"top", OMEGA, MODEL_COPPO, false},
        {"top", "1", MODEL_COPPO, false},
        {"(1 -> 2) & (1 -> 3) -> 1", SHARED, MODEL_TYPES, false},
        {"(1 -> 2) & (1 -> 3) -> 1 & 0 & -1", SHARED, MODEL_COPPO, true},
        {"(top -> 1) -> (0 -> 0) -> 1", "\\x. x", MODEL_TYPES, false},
        {"(top -> 1) -> (0 -> 0) -> 1", "\\x. x", MODEL_COPPO, true},
        {"{1, 2} -> {2, 3, 4}", "\\x. x + x", MODEL_PLOTKIN, true},
        {"{1, 2} -> {5}", "\\x. x + x", MODEL_PLOTKIN, false},
        {"{} -> {}", "\\x. " OMEGA, MODEL_PLOTKIN, true},
        {"{} -> {}", "1", MODEL_PLOTKIN, false},
        {"{{1} -> {2, 3}} -> {{1} -> {2}}", "\\x. x", MODEL_PLOTKIN, false},
        {"{{1} -> {2, 3}} -> {{1} -> {2}}", "\\f x. f x", MODEL_PLOTKIN, true},
        {"{1} -> {} -> 1", "\\x y. x", MODEL_ENGELER, true},
        {"{{{1} -> 2} -> 7} -> 7", "\\h. h \\x. x + 1", MODEL_ENGELER, true},
        {"{{{1} -> 3} -> 7} -> 7", "\\h. h \\x. x + 1", MODEL_ENGELER, false},
        {"{3} -> 6", "let rec f n = if n then n * f (n - 1) else 1 in f", MODEL_ENGELER, true},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        Diagnostic error;
        Model model = cases[i].model;
        const Element *d = model_read(*state, model, test_source(*state, cases[i].element), &error);
        const Term *term = model_program(*state, model, parse(*state, cases[i].program), &error);
        if (member(d, term, (MemberOptions){0}).answer != (MemberAnswer)cases[i].member) {
            fail_msg("%s in %s (%s)", cases[i].element, cases[i].program, model_name(model));
        }
    }
}

static MemberAnswer in_type(Arena *arena, const char *element, const char *type, uint64_t fuel) {
    return type_member(parse_element(arena, element), parse_type(arena, type), (TypeEnvironment){0},
                       fuel);
}

static void types_mean_what_figure_11_says(void **state) {
    static const struct {
        const char *element, *type;
        bool member;
    } cases[] = {
        {"wrong", "int", false},
        {"(1, {})", "(int, int -> int)", true},
        {"{1 -> 2, {} -> wrong}", "int -> int", true},
        {"{1 -> wrong}", "int -> int", false},
        {"thunk{}", "forall a. a", true},
        {"thunk{1}", "forall a. a", false},
        {"{1 -> 1}", "forall a. a -> a", false},
        {"thunk{{1 -> 1, {1 -> 1} -> {}}}", "forall a. a -> a", true},
        {"thunk{{{} -> {1 -> 1}}}", "forall a. a -> a", false},
        {"thunk{{{1 -> 2, 2 -> 3} -> {1 -> 3}}}", "forall a. (a -> a) -> a -> a", true},
        {"thunk{{{1 -> 2, 3 -> 4} -> {1 -> 4}}}", "forall a. (a -> a) -> a -> a", false},
        {"thunk{{({1 -> 1}, {2 -> 2}) -> {1 -> 1, 2 -> 2}}}", "forall a. (a, a) -> a", false},
        {"thunk{thunk{{1 -> {2 -> 1}}}}", "forall a b. a -> b -> a", true},
        {"thunk{thunk{{1 -> {2 -> 2}}}}", "forall a b. a -> b -> a", false},
        {"{thunk{{1 -> 2}} -> wrong}", "(forall a. a -> a) -> int", true},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        if (in_type(*state, cases[i].element, cases[i].type, 0) != (MemberAnswer)cases[i].member) {
            fail_msg("%s in %s", cases[i].element, cases[i].type);
        }
    }
    assert_int_equal(in_type(*state, "{1 -> 1, 2 -> wrong}", "int -> int", 3), MEMBER_UNKNOWN);
}

static void forall_does_not_try_every_subset(void **state) {
    Text table = {.arena = *state};
    for (int i = 0; i < 500; i++) {
        text_format(&table, "%d -> %d, ", i, i);
    }
    const char *element = format_string(*state, "thunk{{%s}}", text_string(&table));
    assert_int_equal(in_type(*state, element, "forall a. a -> a", 20000), MEMBER_YES);
}

// Gives each node in turn another type, and then one premise fewer.
static void expect_damage_refused(const Derivation *root, const Derivation *node,
                                  const Element *foreign) {
    Derivation *damaged = (Derivation *)node, original = *node;
    const Element *conclusion = root->type;
    damaged->type = foreign;
    assert_false(derivation_check(root, root->term, root->type));
    *damaged = original;
    if (node->count > 0) {
        damaged->count--;
        assert_false(derivation_check(root, root->term, conclusion));
        *damaged = original;
    }
    for (size_t i = 0; i < node->count; i++) {
        expect_damage_refused(root, node->premises[i], foreign);
    }
}

static void a_damaged_derivation_is_refused(void **state) {
    const Term *term = parse(*state, "let rec f n = if n == 0 then 'z else f (n - 1) in "
                                     "\\t. let (a, b) = force (delay (t, 2)) in (f b, a is int)");
    const Element *element = parse_element(*state, "{5 -> ('z, 1)}");
    const Derivation *derivation = derive(*state, element, term, (MemberOptions){0});
    assert_true(derivation_check(derivation, term, element));
    assert_false(derivation_check(derivation, term, parse_element(*state, "{5 -> ('z, 0)}")));
    expect_damage_refused(derivation, derivation, parse_element(*state, "99"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(the_models_differ_where_the_figures_do),
        TEST(types_mean_what_figure_11_says),
        TEST(forall_does_not_try_every_subset),
        TEST(a_damaged_derivation_is_refused),
    };
    return run_suite("models", tests, LENGTH(tests));
}
