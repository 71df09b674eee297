#include "core/scope.h"
#include "frontend/lam/print.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/dialect.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/mutate.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

enum { SAMPLES = 300, SIZE = 50 };

static Generated sample(Arena *arena, Random *random, ProgramKind kind, Forms forms) {
    return generate_program(arena, random, (GenerateOptions){SIZE, forms, kind});
}

static void a_seed_gives_one_program(void **state) {
    const Term *first = sample(*state, &(Random){7}, PROGRAM_HIGHER_ORDER, FORMS_ALL).term;
    const Term *again = sample(*state, &(Random){7}, PROGRAM_HIGHER_ORDER, FORMS_ALL).term;
    const Term *other = sample(*state, &(Random){8}, PROGRAM_HIGHER_ORDER, FORMS_ALL).term;
    assert_string_equal(term_string(*state, first), term_string(*state, again));
    assert_false(term_equal(first, other));
}

static void programs_are_closed_and_keep_to_their_forms(void **state) {
    Random random = {1};
    for (size_t i = 0; i < SAMPLES; i++) {
        Forms forms = random_next(&random) & FORMS_ALL;
        GenerateOptions options = {i % 5 < 2 ? FRAGMENT_SIZE : SIZE, forms, (ProgramKind)(i % 3)};
        const Term *term = generate_program(*state, &random, options).term;
        for (size_t changes = i % 4; changes > 0; changes--) {
            term = mutate(*state, &random, term, MUTATE_ANY, forms);
        }
        assert_int_equal(forms_of_term(term) & ~forms, 0);
        assert_int_equal(term_free_variables(*state, term).count, 0);
        assert_true(term_equal(term, parse(*state, term_text(*state, term))));
    }
}

static void grafts_are_closed_programs(void **state) {
    Random random = {6};
    size_t changed = 0;
    for (size_t i = 0; i < SAMPLES; i++) {
        const Term *host = sample(*state, &random, PROGRAM_HIGHER_ORDER, FORMS_ALL).term;
        const Term *donor = sample(*state, &random, PROGRAM_HIGHER_ORDER, FORMS_ALL).term;
        const Term *term = mutate_graft(*state, &random, host, donor);
        changed += !term_equal(term, host);
        assert_int_equal(term_free_variables(*state, term).count, 0);
        assert_true(term_equal(term, parse(*state, term_text(*state, term))));
    }
    assert_in_range(changed, SAMPLES * 3 / 4, SAMPLES);
}

static void every_written_form_occurs(void **state) {
    Random random = {2};
    Forms seen = 0;
    for (size_t i = 0; i < SAMPLES; i++) {
        seen |= forms_of_term(sample(*state, &random, PROGRAM_DATA, FORMS_ALL).term);
    }
    assert_int_equal(seen, FORMS_ALL & ~(FORM_LOOP | FORM_MISUSE));
}

static size_t count_runs(Arena *arena, Forms forms, EvalStatus status) {
    Random random = {9};
    size_t count = 0;
    for (size_t i = 0; i < SAMPLES; i++) {
        Generated program = sample(arena, &random, PROGRAM_FIRST_ORDER, forms);
        count += run_briefly(arena, generate_call(arena, &random, program)).status == status;
    }
    return count;
}

// These two forms do not show in the text.
static void loops_and_misuse_occur_only_if_allowed(void **state) {
    assert_int_equal(count_runs(*state, 0, EVAL_OUT_OF_FUEL), 0);
    assert_int_equal(count_runs(*state, 0, EVAL_WRONG), 0);
    assert_true(count_runs(*state, FORM_LOOP, EVAL_OUT_OF_FUEL) > 0);
    assert_true(count_runs(*state, FORM_MISUSE, EVAL_WRONG) > 0);
}

static void most_programs_return_and_some_fail(void **state) {
    Random random = {3};
    size_t counts[EVAL_INTERRUPTED + 1] = {0};
    for (size_t i = 0; i < 3 * SAMPLES; i++) {
        Generated program = sample(*state, &random, PROGRAM_FIRST_ORDER, FORMS_ALL);
        counts[run_briefly(*state, generate_call(*state, &random, program)).status]++;
    }
    assert_in_range(counts[EVAL_VALUE], 3 * SAMPLES * 3 / 4, 3 * SAMPLES);
    assert_true(counts[EVAL_WRONG] > 0 && counts[EVAL_OUT_OF_FUEL] > 0);
}

static void contexts_fit_the_program(void **state) {
    Random random = {4};
    const Term *term = parse(*state, "\\f (x, t). force t + f x 1");
    size_t sums = 0;
    for (size_t i = 0; i < 100; i++) {
        const Term *context = generate_context(*state, &random, term);
        Evaluation result = run_briefly(*state, node_apply(*state, context, term));
        sums += result.status == EVAL_VALUE && result.value->kind == ELEMENT_INTEGER;
    }
    assert_in_range(sums, 65, 100);
}

static size_t count_visible_changes(Arena *arena, Mutation mutation) {
    Random random = {5};
    size_t changes = 0;
    for (size_t i = 0; i < 2 * SAMPLES; i++) {
        const Term *term = sample(arena, &random, PROGRAM_HIGHER_ORDER, FORMS_ALL).term;
        const Term *copy = mutate(arena, &random, term, mutation, FORMS_ALL);
        assert_false(term_equal(term, copy));
        changes += differential_test(arena, &random, term, copy).kind == MISMATCH_RESULT;
    }
    return changes;
}

static void laws_keep_the_result_and_slips_change_it(void **state) {
    assert_int_equal(count_visible_changes(*state, MUTATE_KEEP), 0);
    assert_in_range(count_visible_changes(*state, MUTATE_CHANGE), SAMPLES / 5, 2 * SAMPLES);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_seed_gives_one_program),
        TEST(programs_are_closed_and_keep_to_their_forms),
        TEST(grafts_are_closed_programs),
        TEST(every_written_form_occurs),
        TEST(loops_and_misuse_occur_only_if_allowed),
        TEST(most_programs_return_and_some_fail),
        TEST(contexts_fit_the_program),
        TEST(laws_keep_the_result_and_slips_change_it),
    };
    return run_suite("generate", tests, LENGTH(tests));
}
