// Meanings against running programs, and the optimizer.
#include "fuzz/generate/mutate.h"
#include "opt/optimize.h"
#include "paper/step.h"
#include "semantics/element_text.h"
#include "semantics/eval.h"
#include "support/guard.h"
#include "tests/paper/samples.h"
#include "tests/paper/theorems.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

enum { FUEL = 2000 };

static Evaluation run(Arena *arena, const Term *term) {
    return evaluate(arena, term, (EvalOptions){.fuel = FUEL, .integer_bits = 2000});
}

// The least element of a term that is a value.
static const Element *least_element(Arena *arena, const Term *value) {
    Set items = {0};
    switch (value->kind) {
    case TERM_INTEGER:
        return element_integer(arena, value->integer);
    case TERM_ATOM:
        return element_atom(arena, value->atom);
    case TERM_TUPLE:
        for (size_t i = 0; i < value->tuple.count; i++) {
            PUSH(arena, &items, least_element(arena, value->tuple.items[i]));
        }
        return element_tuple(arena, items.count, items.items);
    case TERM_VARIABLE:
    case TERM_LAMBDA:
    case TERM_APPLY:
    case TERM_PRIMITIVE:
    case TERM_IF:
    case TERM_IS:
    case TERM_LET:
    case TERM_UNPACK:
    case TERM_LETREC:
    case TERM_DELAY:
    case TERM_FORCE:
    case TERM_WRONG:
    case TERM_UNDEFINED:
        return value->kind == TERM_LAMBDA ? element_table(arena, 0, NULL)
                                          : element_thunk(arena, 0, NULL);
    }
    UNREACHABLE();
}

// `wrong` if it gets stuck, and NULL if it takes too many steps.
static const Element *reduce_fully(Arena *arena, const Term *term) {
    for (int i = 0; i < FUEL; i++) {
        Step step = step_once(arena, term);
        if (!step.next) {
            return step.redex ? element_wrong() : least_element(arena, term);
        }
        term = step.next;
    }
    return NULL;
}

// Theorems 2 and 3.
void the_three_semantics_agree(void **state) {
    Sampler sampler = {*state, {11}};
    size_t values = 0, stuck = 0;
    for (int i = 0; i < 1000; i++) {
        const Term *term = sample_program(&sampler, PROGRAM_DATA, FORMS_ALL);
        Evaluation big = run(*state, term);
        if (big.status != EVAL_VALUE && big.status != EVAL_WRONG) {
            continue;
        }
        const Element *result = big.value ? big.value : element_wrong();
        const Element *small = reduce_fully(*state, term);
        const Element *other = big.value ? element_wrong() : sample_element(&sampler, 0);
        assert_claim(small && element_equal(small, result), "small steps", term, result);
        assert_claim(quick_member(result, term, true) == MEMBER_YES, "the result", term, result);
        assert_claim(quick_member(other, term, true) == MEMBER_NO, "another result", term, other);
        values += big.value != NULL;
        stuck += big.value == NULL;
    }
    assert_true(values >= 700 && stuck >= 10);
}

// Compares the members that can be found of either. Returns whether there were any.
static bool same_meaning(Sampler *sampler, const Term *a, const Term *b, const char *what) {
    bool wrong = random_percent(&sampler->random, 50), any = false;
    const Term *terms[] = {a, b};
    for (size_t i = 0; i < 2; i++) {
        const Element *d = sample_member(sampler, terms[i], wrong);
        MemberAnswer answer = d ? quick_member(d, terms[1 - i], wrong) : MEMBER_UNKNOWN;
        assert_claim(answer != MEMBER_NO, what, a, d);
        any |= answer == MEMBER_YES;
    }
    return any;
}

// Corollary 1.
void reduction_preserves_meaning(void **state) {
    Sampler sampler = {*state, {12}};
    size_t compared = 0;
    for (int i = 0; i < 80; i++) {
        const Term *term =
            sample_program(&sampler, i % 4 ? PROGRAM_DATA : PROGRAM_HIGHER_ORDER, FORMS_ALL);
        const Term *next = step_once(*state, term).next;
        for (int steps = 0; next && steps < 12; steps++) {
            compared += same_meaning(&sampler, term, next, "e ⟶ e′");
            term = next;
            next = step_once(*state, term).next;
        }
    }
    assert_true(compared >= 300);
}

// Lemma 9. A mutation applies a law of the model to one subterm, so the rest is the context.
void meaning_is_a_congruence(void **state) {
    Sampler sampler = {*state, {13}};
    size_t compared = 0;
    for (int i = 0; i < 200; i++) {
        const Term *term =
            sample_program(&sampler, i % 2 ? PROGRAM_DATA : PROGRAM_HIGHER_ORDER, FORMS_ALL);
        const Term *changed = mutate(*state, &sampler.random, term, MUTATE_KEEP, FORMS_ALL);
        compared += same_meaning(&sampler, term, changed, "C[e] and C[e′]");
    }
    assert_true(compared >= 150);
}

// The text of some value in G(d), for an integer or a consistent table on integers; or NULL.
static const char *realize(Arena *arena, const Element *d) {
    if (d->kind != ELEMENT_TABLE) {
        return d->kind == ELEMENT_INTEGER ? element_string(arena, d) : NULL;
    }
    Text text = {.arena = arena};
    text_add(&text, "\\x. ");
    for (const Entry *entry = d->entries; entry < d->entries + d->count; entry++) {
        if (entry->input->kind != ELEMENT_INTEGER || entry->output->kind != ELEMENT_INTEGER) {
            return NULL;
        }
        text_format(&text, "if x is int && x == %s then %s else ",
                    element_string(arena, entry->input), element_string(arena, entry->output));
    }
    text_add(&text, "7");
    return text_string(&text);
}

// Whether the term evaluates to a value in G(d), trying one argument in G for each input.
static bool evaluates_into_g(Arena *arena, const Term *term, const Element *d, size_t *calls) {
    const Element *value = evaluate(arena, term, (EvalOptions){.fuel = 1000 * (size_t)FUEL}).value;
    if (!value || d->kind != ELEMENT_TABLE) {
        return value && element_equal(value, d);
    }
    bool related = value->kind == ELEMENT_TABLE;
    for (const Entry *entry = d->entries; related && entry < d->entries + d->count; entry++) {
        const char *argument = realize(arena, entry->input);
        if (argument) {
            const Term *call = term_apply(arena, NO_SPAN, term, parse(arena, argument));
            related = evaluates_into_g(arena, call, entry->output, calls);
            *calls += entry->input->count > 0;
        }
    }
    return related;
}

// Lemmas 2 and 4.
void members_are_in_the_relation_g(void **state) {
    Sampler sampler = {*state, {14}};
    size_t calls = 0;
    for (int i = 0; i < 300; i++) {
        const Term *term = i % 2 ? sample_tiny_term(&sampler)
                                 : sample_program(&sampler, PROGRAM_HIGHER_ORDER, FORMS_FIGURE_1);
        const Element *d = sample_member(&sampler, term, false);
        assert_claim(!d || (evaluates_into_g(*state, term, d, &calls) &&
                            evaluates_into_g(*state, term, sample_below(&sampler, d), &calls)),
                     "v ∈ G(d)", term, d);
    }
    assert_true(calls >= 100);
}

// Lemma 10.
void the_optimizer_preserves_meaning(void **state) {
    Sampler sampler = {*state, {15}};
    size_t compared = 0;
    for (int i = 0; i < 300; i++) {
        const Term *term =
            sample_program(&sampler, i % 3 ? PROGRAM_DATA : PROGRAM_HIGHER_ORDER, FORMS_ALL);
        const Term *output =
            optimize(*state, term, (OptimizeOptions){.level = 1, .depth = 1 + i % 8}).term;
        compared += output && output != term && same_meaning(&sampler, term, output, "O[e]k");
    }
    assert_true(compared >= 150);
}

// Not the paper's: the search may widen values only if that loses nothing. Each loop outlasts the
// rounds that widen, and applies a random operation to its state.
void widening_loses_no_member(void **state) {
    static const char *const operators[] = {"+", "-", "*", "/", "%", "<", "==", ">="};
    static const char *const operands[] = {"a", "b", "n", "(0 - n)", "3", "(-2)", "(a % 5)"};
    Random random = {16};
    size_t compared = 0;
    for (int i = 0; i < 150; i++) {
        const char *parts[2];
        for (size_t j = 0; j < LENGTH(parts); j++) {
            const char *left = operands[random_below(&random, LENGTH(operands))];
            const char *op = operators[random_below(&random, LENGTH(operators))];
            parts[j] = format_string(*state, "%s %s %s", left, op,
                                     operands[random_below(&random, LENGTH(operands))]);
        }
        const Term *term =
            parse(*state, format_string(*state,
                                        "let rec f n (a, b) = if n == 60 then (a, b) else "
                                        "f (n + 1) (%s, %s) in f 1 (7, -4)",
                                        parts[0], parts[1]));
        Evaluation result = evaluate(*state, term, (EvalOptions){.integer_bits = 2000});
        const Element *d = result.status == EVAL_WRONG ? element_wrong() : result.value;
        assert_claim(!d || quick_member(d, term, true) == MEMBER_YES, "the result", term, d);
        compared += result.value != NULL;
    }
    assert_true(compared >= 80);
}
