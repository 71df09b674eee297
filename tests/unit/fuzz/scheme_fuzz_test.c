// Generating, bundling and shrinking Scheme programs.
#include <string.h>

#include "frontend/read.h"
#include "fuzz/dialect.h"
#include "fuzz/reduce/reduce.h"
#include "semantics/element_text.h"
#include "semantics/eval.h"
#include "tests/support/suite.h"

static Evaluation run(Arena *arena, const Term *term) {
    assert_non_null(term);
    return evaluate(arena, term, (EvalOptions){.fuel = 1000000});
}

static Evaluation run_text(Arena *arena, const char *program) {
    return run(arena, read_text(arena, &LANGUAGE_SCHEME, program, NULL));
}

static void most_generated_programs_return(void **state) {
    Random random = {1};
    size_t returned = 0, wrong = 0;
    for (size_t i = 0; i < 200; i++) {
        GenerateOptions options = {100, FORMS_ALL, PROGRAM_DATA};
        EvalStatus status =
            run_text(*state, dialect_scheme.generate(*state, &random, options)).status;
        returned += status == EVAL_VALUE;
        wrong += status == EVAL_WRONG;
    }
    assert_in_range(returned, 160, 199);
    assert_true(wrong > 0);
}

static void forms_restrict_the_generator(void **state) {
    Random random = {2};
    for (ProgramKind kind = PROGRAM_DATA; kind <= PROGRAM_HIGHER_ORDER; kind++) {
        const char *program =
            dialect_scheme.generate(*state, &random, (GenerateOptions){500, 0, kind});
        assert_int_equal(run_text(*state, program).status, EVAL_VALUE);
        assert_false(strstr(program, "(if ") || strstr(program, "(let") || strchr(program, '\''));
    }
}

static void a_bundle_gives_each_program_back(void **state) {
    Strings programs = {(const char *[]){"(+ 1 2)", "(car '())", "(length '(a))"}, .count = 3};
    const Term *all =
        read_text(*state, &LANGUAGE_SCHEME, dialect_scheme.bundle(*state, programs), NULL);
    assert_string_equal(
        element_string(*state, run(*state, dialect_scheme.select(*state, all, 0, 3)).value), "3");
    assert_int_equal(run(*state, dialect_scheme.select(*state, all, 1, 3)).status, EVAL_WRONG);
    assert_string_equal(
        element_string(*state, run(*state, dialect_scheme.select(*state, all, 2, 3)).value), "1");
}

static size_t first_to_divide_by_zero(Arena *scratch, Strings candidates, void *data) {
    (void)data;
    for (size_t i = 0; i < candidates.count; i++) {
        Evaluation outcome = run_text(scratch, candidates.items[i]);
        if (outcome.status == EVAL_WRONG && strstr(outcome.error.message, "zero")) {
            return i;
        }
    }
    return candidates.count;
}

static void a_program_shrinks_to_its_failure(void **state) {
    const char *program = "(import (scheme base)) (define (unused) (display \"a\" #(1)))\n"
                          "(let ((n 1000) (k 0)) ((lambda (a b) (list a (quotient n k))) 'x 2))";
    Reducer reducer = {&dialect_scheme, .judge = first_to_divide_by_zero};
    assert_string_equal(reduce(*state, reducer, program), "(quotient 0 0)");
}

static void features_ignore_the_programs_own_names(void **state) {
    Strings features = dialect_scheme.features(*state, "(let ((f car)) (f (list 1)))");
    assert_int_equal(features.count, 2);
    assert_string_equal(features.items[0], "let");
    assert_string_equal(features.items[1], "list");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(most_generated_programs_return),         TEST(forms_restrict_the_generator),
        TEST(a_bundle_gives_each_program_back),       TEST(a_program_shrinks_to_its_failure),
        TEST(features_ignore_the_programs_own_names),
    };
    return run_suite("scheme_fuzz", tests, LENGTH(tests));
}
