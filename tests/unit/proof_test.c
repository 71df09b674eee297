// The files in tests/proofs/ hold pairs in this form, where an indented line continues a program:
//
//     == proved|refused FLAGS: what the pair shows
//     left program
//     right program
//
// A pair that is `refused` has two meanings, so a proof of it would be wrong.
#include <stdio.h>
#include <string.h>

#include "tests/support/parse.h"
#include "tests/support/suite.h"
#include "validate/proof/proof.h"

static Proof prove_terms(const Term *left, const Term *right, ProofOptions options) {
    Solver *solver = solver_new((SolverOptions){0});
    Proof proof = prove(solver, left, right, options);
    solver_free(solver);
    return proof;
}

static ProofOptions options_of(Arena *arena, const char *heading) {
    const char *flags = arena_string(arena, heading, strcspn(heading, ":"));
    const char *type = strstr(flags, "--type ");
    return (ProofOptions){
        .wrong = strstr(flags, "--wrong"),
        .all_tables = strstr(flags, "--tables all"),
        .where_left_returns = strstr(flags, "--where-defined"),
        .domain = type ? domain_of_type(arena, parse_type(arena, type + strlen("--type "))) : NULL,
    };
}

// Reads a line with those that continue it.
static const char *next_entry(Arena *arena, const char **text) {
    const char *start = *text + strspn(*text, "\n"), *end = strchr(start, '\n');
    while (end[1] == ' ') {
        end = strchr(end + 1, '\n');
    }
    *text = end;
    return arena_string(arena, start, (size_t)(end - start));
}

static bool meets_expectation(Arena *arena, const char **text) {
    const char *heading = next_entry(arena, text);
    const Term *left = parse(arena, next_entry(arena, text));
    const Term *right = parse(arena, next_entry(arena, text));
    bool expected = strncmp(heading, "== proved", strlen("== proved")) == 0;
    ProofOptions options = options_of(arena, heading);
    Proof proof = prove_terms(left, right, options);
    bool met = proof.proved == expected;
    // What holds with a stricter flag holds without it.
    if (met && expected && (options.wrong || options.all_tables)) {
        options.wrong = options.all_tables = false;
        met = prove_terms(right, left, options).proved;
    }
    if (!met) {
        print_error("%s\n", heading);
    }
    return met;
}

static void check_file(Arena *arena, const char *name) {
    FILE *file = fopen(format_string(arena, "%s/tests/proofs/%s", ELAM_SOURCE_DIR, name), "r");
    assert_non_null(file);
    Text contents = {.arena = arena};
    for (char line[256]; fgets(line, sizeof line, file);) {
        text_add(&contents, line);
    }
    fclose(file);
    size_t pairs = 0, failures = 0;
    for (const char *text = text_string(&contents); (text = strstr(text, "\n== ")); pairs++) {
        failures += !meets_expectation(arena, &text);
    }
    assert_true(pairs > 0);
    assert_int_equal(failures, 0);
}

static void laws_hold_and_near_misses_do_not(void **state) {
    check_file(*state, "laws.txt");
}

static void recursion_closes_and_near_misses_do_not(void **state) {
    check_file(*state, "recursion.txt");
}

static void programs_are_proved_and_near_misses_are_not(void **state) {
    check_file(*state, "programs.txt");
}

// Link `i` of a chain is written by `format`, from i and i - 1. The chain's end differs.
static Proof prove_chain(Arena *arena, const char *start, const char *format, size_t links) {
    Text chain = {.arena = arena};
    text_add(&chain, start);
    for (size_t i = 1; i <= links; i++) {
        text_format(&chain, format, i, i - 1);
    }
    const char *text = text_string(&chain);
    return prove_terms(parse(arena, format_string(arena, "%s (x%zu, y * 2)", text, links)),
                       parse(arena, format_string(arena, "%s (x%zu, y + y)", text, links)),
                       (ProofOptions){.wrong = true});
}

static void identical_parts_cost_linear_steps(void **state) {
    const char *links[] = {
        "let x%1$zu = x%2$zu * 3 %% 1001 + x%2$zu in ",
        "let x%1$zu = if x%2$zu < %1$zu then x%2$zu + 1 else x%2$zu / 2 in ",
        "let x%1$zu = f (x%2$zu, \\z. z + %1$zu) in ",
        "f (x%2$zu, %1$zu) \\x%1$zu. ",
        "let rec x%1$zu n = if n < %1$zu then x%2$zu n else x%1$zu (n - 1) + x%2$zu y in ",
        "let x%1$zu = x%2$zu in if y == %1$zu then 'found else ",
    };
    for (size_t i = 0; i < LENGTH(links); i++) {
        Proof small = prove_chain(*state, "\\f y x0. ", links[i], 200);
        Proof large = prove_chain(*state, "\\f y x0. ", links[i], 2000);
        assert_true(small.proved && large.proved);
        assert_in_range(large.steps, 0, 25 * small.steps);
    }
}

static bool proves_scheme(Arena *arena, const char *left, const char *right) {
    ReadOptions scheme = {.language = LANGUAGE_SCHEME};
    return prove_terms(parse_program(arena, left, scheme).term,
                       parse_program(arena, right, scheme).term,
                       (ProofOptions){.domain = domain_scheme()})
        .proved;
}

static void what_has_no_meaning_does_not_equal_itself(void **state) {
    const char *any = "(lambda (a b) (eq? a b))";
    assert_false(proves_scheme(*state, any, any));
    assert_false(
        proves_scheme(*state, "(let ((p (list 1))) (eq? p p))", "(eq? (list 1) (list 1))"));
    assert_false(proves_scheme(*state,
                               "(define (f n p q) (if (= n 0) (eq? p q) (f (- n 1) p q)))"
                               "(lambda (n) (let ((p (list 1))) (f n p p)))",
                               "(define (f n p q) (if (= n 0) (eq? p q) (f (- n 1) p q)))"
                               "(lambda (n) (f n (list 1) (list 1)))"));
    assert_true(proves_scheme(*state, "(define (same a b) (eq? a b)) (lambda (a) (same a 'b))",
                              "(lambda (a) (eq? 'b a))"));
}

static bool always(void *asked) {
    *(bool *)asked = true;
    return true;
}

static void a_search_that_is_cut_short_proves_nothing(void **state) {
    const Term *left = parse(*state, "let rec f n = if n then n + f (n - 1) else 0 in f 500");
    const Term *right = parse(*state, "125250");
    assert_true(prove_terms(left, right, (ProofOptions){0}).proved);
    Proof proof = prove_terms(left, right, (ProofOptions){.steps = 1000});
    assert_false(proof.proved);
    assert_non_null(strstr(proof.reason, "steps"));
    bool asked = false;
    assert_false(
        prove_terms(left, right, (ProofOptions){.should_stop = always, .data = &asked}).proved);
    assert_true(asked);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(laws_hold_and_near_misses_do_not),
        TEST(recursion_closes_and_near_misses_do_not),
        TEST(programs_are_proved_and_near_misses_are_not),
        TEST(identical_parts_cost_linear_steps),
        TEST(what_has_no_meaning_does_not_equal_itself),
        TEST(a_search_that_is_cut_short_proves_nothing),
    };
    return run_suite("proof", tests, LENGTH(tests));
}
