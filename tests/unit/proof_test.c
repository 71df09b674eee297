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
    if (!met || proof.steps > 100000) {
        print_error("%s %s %lu\n", met ? "" : "FAIL", heading, proof.steps);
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

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(laws_hold_and_near_misses_do_not),
        TEST(recursion_closes_and_near_misses_do_not),
    };
    return run_suite("proof", tests, LENGTH(tests));
}
