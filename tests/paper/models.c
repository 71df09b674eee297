// What the paper says of its model, and of how the others relate to it.
#include "semantics/element_text.h"
#include "semantics/eval.h"
#include "tests/paper/monadic.h"
#include "tests/paper/samples.h"
#include "tests/paper/theorems.h"
#include "tests/paper/typing.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

// Proposition 1. An entry a → b says that b ∈ E[e]ρ(x := a), so it covers environments too.
void meanings_are_downward_closed(void **state) {
    Sampler sampler = {*state, {1}};
    size_t changed = 0;
    for (int i = 0; i < 200; i++) {
        const Term *term = i % 2 ? sample_tiny_term(&sampler)
                                 : sample_program(&sampler, PROGRAM_HIGHER_ORDER, FORMS_ALL);
        const Element *d = sample_member(&sampler, term, false);
        if (!d) {
            continue;
        }
        const Element *lower = sample_below(&sampler, d);
        assert_claim(quick_member(lower, term, false) == MEMBER_YES, "d′ ⊑ d", term, lower);
        for (size_t j = 0; d->kind == ELEMENT_TABLE && j < d->count && j < 8; j++) {
            const Element *input = sample_above(&sampler, d->entries[j].input);
            const Element *entry =
                element_entry(*state, input, sample_below(&sampler, d->entries[j].output));
            assert_claim(quick_member(entry, term, false) == MEMBER_YES, "ρ ⊑ ρ′", term, entry);
            changed += !element_below(entry, d);
        }
    }
    assert_true(changed >= 100);
}

// Proposition 2 and Lemma 1.
void values_are_closed_under_joins(void **state) {
    Sampler sampler = {*state, {2}};
    size_t proper = 0;
    for (int i = 0; i < 200; i++) {
        const Term *term = sample_tiny_term(&sampler);
        const Element *d = term->kind == TERM_LAMBDA ? sample_member(&sampler, term, false) : NULL;
        if (!d) {
            continue;
        }
        const Element *a = sample_below(&sampler, d), *b = sample_below(&sampler, d);
        const Element *join = element_join(*state, a, b);
        assert_claim(element_below(a, join) && element_below(b, join) && element_below(join, d),
                     "⊔ is the least upper bound", NULL, join);
        assert_claim(quick_member(join, term, false) == MEMBER_YES, "d₁ ⊔ d₂", term, join);
        proper += !element_equal(join, a) && !element_equal(join, b);
    }
    assert_true(proper >= 20);
}

// Out of order, with repeats, and with `top` among the conjuncts. With `any`, as in Figure 3.
static const Intersection *sample_intersection(Sampler *sampler, size_t depth, bool any) {
    Arena *arena = sampler->arena;
    size_t roll = random_below(&sampler->random, depth > 0 ? 8 : 3);
    if (roll < 3) {
        return intersection_new(arena,
                                (Intersection){roll < 2 ? INTERSECTION_INTEGER : INTERSECTION_TOP,
                                               .integer = integer_small((int32_t)roll)});
    }
    const Intersection *a = sample_intersection(sampler, depth - 1, any);
    const Intersection *b = sample_intersection(sampler, depth - 1, any);
    bool functions = a->kind != INTERSECTION_INTEGER && b->kind != INTERSECTION_INTEGER;
    return (roll < 6 && (any || functions) ? intersection_both : intersection_arrow)(arena, a, b);
}

// Propositions 3 and 4.
void types_and_elements_are_isomorphic(void **state) {
    Sampler sampler = {*state, {3}};
    size_t related = 0;
    for (int i = 0; i < 2000; i++) {
        const Element *d = sample_element(&sampler, 3), *lower = sample_below(&sampler, d);
        assert_claim(element_equal(eltof(*state, typof(*state, d)), d), "eltof(typof(d))", NULL, d);
        assert_claim(subtype(typof(*state, d), typof(*state, lower)), "⊑ gives <:", NULL, d);

        const Intersection *a = sample_intersection(&sampler, 3, false);
        const Intersection *b = sample_intersection(&sampler, 2, false);
        const Element *of_a = eltof(*state, a);
        assert_claim(subtype(typof(*state, of_a), a) && subtype(a, typof(*state, of_a)),
                     "typof(eltof(A))", NULL, of_a);
        assert_claim(subtype(a, b) == element_below(eltof(*state, b), of_a), "<: is ⊒", NULL, of_a);
        related += subtype(a, b) && b->left;
    }
    assert_true(related >= 10);
}

// All that an oracle finds is a member, and it finds each member whose derivation fits its domain.
// Returns how many tables with entries it found.
static size_t compare_with_oracle(Arena *arena, const Finite *domain, const Term *term, Set found) {
    size_t tables = 0;
    for (size_t i = 0; i < domain->elements.count; i++) {
        const Element *d = domain->elements.items[i];
        MemberAnswer answer = quick_member(d, term, false);
        if (set_has(found, d)) {
            assert_claim(answer == MEMBER_YES, "found by the oracle", term, d);
            tables += d->count > 0;
        } else if (answer == MEMBER_YES) {
            assert_claim(!finite_holds(domain, derive(arena, d, term, (MemberOptions){0})),
                         "missed by the oracle", term, d);
        }
    }
    return tables;
}

// Theorem 1.
void typing_agrees_with_membership(void **state) {
    Sampler sampler = {*state, {4}};
    Finite domain = finite_domain(*state);
    const Typing *typing = typing_new(*state, &domain, false);
    size_t tables = 0;
    for (int i = 0; i < 100; i++) {
        const Term *term = sample_tiny_term(&sampler);
        tables += compare_with_oracle(*state, &domain, term, typing_types(*state, typing, term));
    }
    assert_true(tables >= 500);
}

void figure_8_agrees_with_membership(void **state) {
    Sampler sampler = {*state, {5}};
    Finite domain = finite_domain(*state);
    size_t tables = 0;
    for (int i = 0; i < 100; i++) {
        const Term *term = sample_tiny_term(&sampler);
        Arena *scratch = arena_new();
        tables +=
            compare_with_oracle(*state, &domain, term, monadic_meaning(scratch, &domain, term));
        arena_free(scratch);
    }
    assert_true(tables >= 500);
}

static MemberAnswer member_in(Arena *arena, Model model, const char *element, const Term *term) {
    Diagnostic error;
    return quick_member(model_read(arena, model, test_source(arena, element), &error),
                        model_program(arena, model, term, &error), false);
}

static bool has_coppo_type(Arena *arena, const Term *term, const Intersection *type) {
    Text text = {.arena = arena};
    intersection_print(&text, type, " & ");
    return member_in(arena, MODEL_COPPO, text_string(&text), term) == MEMBER_YES;
}

// Figure 3 derives only members, and the identity has the type A → B exactly when A <: B.
void coppo_types_are_members_in_that_model(void **state) {
    Sampler sampler = {*state, {6}};
    Finite domain = finite_domain(*state);
    const Typing *typing = typing_new(*state, &domain, true);
    size_t typed = 0, related = 0;
    for (int i = 0; i < 60; i++) {
        const Term *term = sample_tiny_term(&sampler);
        Set types = typing_types(*state, typing, term);
        for (size_t j = 0; j < types.count; j++) {
            const Element *d = types.items[j];
            assert_claim(has_coppo_type(*state, term, typof(*state, d)), "Γ ⊢ e : A", term, d);
        }
        typed += types.count;
    }
    const Term *identity = parse(*state, "\\x. x");
    for (int i = 0; i < 6000; i++) {
        const Intersection *a = sample_intersection(&sampler, 4, true);
        const Intersection *b = sample_intersection(&sampler, 2, true);
        assert_claim(has_coppo_type(*state, identity, intersection_arrow(*state, a, b)) ==
                         subtype_coppo(a, b),
                     "A <: B", identity, NULL);
        related += subtype_coppo(a, b) && b->kind == INTERSECTION_ARROW;
    }
    assert_true(typed >= 300);
    assert_true(related >= 20);
}

// What survives of the conjecture in Section 2.1.
void the_models_agree_on_integer_programs(void **state) {
    Sampler sampler = {*state, {7}};
    size_t agreed = 0;
    for (int i = 0; i < 200; i++) {
        const Term *term =
            sample_program(&sampler, PROGRAM_DATA, FORMS_FIGURE_1 | FORM_LET | FORM_REC);
        const Element *result = evaluate(*state, term, (EvalOptions){.fuel = 1000}).value;
        for (Model model = 0; result && result->kind == ELEMENT_INTEGER && model_name(model);
             model++) {
            const char *text = element_string(*state, result);
            const char *other = format_string(*state, "%s1", text);
            assert_claim(member_in(*state, model, text, term) == MEMBER_YES &&
                             member_in(*state, model, other, term) == MEMBER_NO,
                         model_name(model), term, result);
            agreed++;
        }
    }
    assert_true(agreed >= 5 * 150);
}

void members_have_derivations(void **state) {
    Sampler sampler = {*state, {8}};
    size_t derived = 0;
    for (int i = 0; i < 300; i++) {
        bool wrong = i % 2;
        const Term *term =
            sample_program(&sampler, i % 3 ? PROGRAM_HIGHER_ORDER : PROGRAM_DATA, FORMS_ALL);
        const Element *d = sample_member(&sampler, term, wrong);
        const Derivation *derivation =
            d ? derive(*state, d, term, (MemberOptions){.wrong = wrong}) : NULL;
        assert_claim(!d || (derivation && derivation_check(derivation, term, d)), "⊢ e : d", term,
                     d);
        derived += derivation != NULL;
    }
    assert_true(derived >= 250);
}
