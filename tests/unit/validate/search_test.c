// The promises of the search engines, checked on random programs by other means.
#include <string.h>

#include "frontend/lam/print.h"
#include "fuzz/generate/generate.h"
#include "fuzz/generate/mutate.h"
#include "semantics/domain.h"
#include "semantics/element_text.h"
#include "semantics/member.h"
#include "tests/support/pairs.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"
#include "validate/report.h"

typedef VECTOR(const Element *) Elements;

static const Term *random_program(Arena *arena, Random *random, size_t size, Forms forms) {
    GenerateOptions options = {size / 2 + random_below(random, size), forms, PROGRAM_HIGHER_ORDER};
    return generate_program(arena, random, options).term;
}

static void fail_on(Arena *arena, const char *what, const Term *left, const Term *right) {
    fail_msg("%s\n%s\n%s", what, term_string(arena, left), term_string(arena, right));
}

// Those of depth 1 and width 2 over two integers and an atom, without `wrong`.
static Elements small_elements(Arena *arena) {
    const Element *leaves[] = {parse_element(arena, "0"), parse_element(arena, "1"),
                               parse_element(arena, "'a")};
    Elements all = {0};
    for (const char *const *text = (const char *[]){"0", "1", "'a", "()", "{}", "thunk{}",
                                                    "thunk{0}", "thunk{1}", "thunk{0, 1}", NULL};
         *text; text++) {
        PUSH(arena, &all, parse_element(arena, *text));
    }
    Entry entries[LENGTH(leaves) * LENGTH(leaves)];
    for (size_t i = 0; i < LENGTH(entries); i++) {
        const Element *two[] = {leaves[i / LENGTH(leaves)], leaves[i % LENGTH(leaves)]};
        entries[i] = (Entry){two[0], two[1]};
        PUSH(arena, &all, element_tuple(arena, 2, two));
        for (size_t j = 0; j <= i; j++) {
            PUSH(arena, &all, element_table(arena, 2, (Entry[]){entries[i], entries[j]}));
        }
    }
    return all;
}

static bool tells_apart(const Element *element, const Term *left, const Term *right,
                        ValidateOptions options) {
    MemberOptions asking = {.fuel = 2000, .wrong = options.wrong};
    MemberAnswer first = member(element, left, asking).answer,
                 second = member(element, right, asking).answer;
    return first != second && first != MEMBER_UNKNOWN && second != MEMBER_UNKNOWN &&
           (options.all_tables || element_consistent(element));
}

// Tries every input, with the outputs that have no entries of their own.
static const Element *witness_by_listing(Arena *arena, Elements inputs, const Term *left,
                                         const Term *right, ValidateOptions options) {
    for (size_t i = 0; i < inputs.count; i++) {
        for (size_t j = 0; j <= 6; j++) {
            const Element *element =
                element_entry(arena, inputs.items[i], j < 6 ? inputs.items[j] : element_wrong());
            if (tells_apart(element, left, right, options)) {
                return element;
            }
        }
    }
    return NULL;
}

static void equal_holds_on_every_element_within_the_bounds(void **state) {
    Elements inputs = small_elements(*state);
    size_t equal = 0, different = 0;
    for (uint64_t seed = 0; seed < 150; seed++) {
        Arena *arena = arena_new();
        Random random = {seed};
        const Term *left = random_program(arena, &random, 12, FORMS_ALL & ~FORM_BIG);
        const Term *right = mutate(arena, &random, left, MUTATE_CHANGE, FORMS_ALL & ~FORM_BIG);
        ValidateOptions options =
            options_from_flags(arena, "--engine bounded --ints 0..1 --depth 2 --width 2");
        options.wrong = seed % 2;
        options.all_tables = seed % 3 == 0;
        Verdict verdict = validate(arena, left, right, options).verdict;
        const Element *witness = verdict == VERDICT_EQUAL
                                     ? witness_by_listing(arena, inputs, left, right, options)
                                     : NULL;
        if (witness) {
            fail_on(arena, element_string(arena, witness), left, right);
        }
        equal += verdict == VERDICT_EQUAL;
        different += verdict == VERDICT_DIFFERENT;
        arena_free(arena);
    }
    assert_in_range(equal, 15, 135);
    assert_in_range(different, 15, 135);
}

// Widens the options' bounds to hold the element, and returns its depth.
static size_t widen_bounds(ValidateOptions *options, const Element *element) {
    int64_t value = 0;
    if (element->kind == ELEMENT_INTEGER) {
        value = integer_to_int64(element->integer, &value) ? value : INT64_MAX;
        options->ints_low = value < options->ints_low ? value : options->ints_low;
        options->ints_high = value > options->ints_high ? value : options->ints_high;
    }
    bool is_set = element->kind == ELEMENT_TABLE || element->kind == ELEMENT_THUNK;
    if (is_set && element->count > options->width.value) {
        options->width.value = element->count;
    }
    size_t depth = is_set;
    for (size_t i = 0; i < element_part_count(element); i++) {
        size_t inner = 1 + widen_bounds(options, element_part(element, i));
        depth = inner > depth ? inner : depth;
    }
    return depth;
}

static void bounds_that_just_hold_a_witness_do_not_give_equal(void **state) {
    (void)state;
    size_t checked = 0;
    for (uint64_t seed = 0; seed < 300; seed++) {
        Arena *arena = arena_new();
        Random random = {seed};
        const Term *left = random_program(arena, &random, 24, FORMS_ALL);
        const Term *right = mutate(arena, &random, left, MUTATE_CHANGE, FORMS_ALL);
        ValidateOptions options = {.wrong = seed % 2};
        const Element *witness = validate(arena, left, right, options).witness;
        options.engine = ENGINE_BOUNDED;
        options.ints_given = options.depth.given = options.width.given = true;
        options.depth.value = witness ? widen_bounds(&options, witness) : 0;
        if (witness && options.ints_low > -9 && options.ints_high < 9) {
            if (validate(arena, left, right, options).verdict == VERDICT_EQUAL) {
                fail_on(arena, element_string(arena, witness), left, right);
            }
            checked++;
        }
        arena_free(arena);
    }
    assert_true(checked >= 50);
}

static Comparison compare(Arena *arena, const char *left, const char *right,
                          ValidateOptions options) {
    return validate(arena, parse(arena, left), parse(arena, right), options);
}

static const char FACTORIAL[] = "let rec f n = if n == 0 then 1 else n * f (n - 1) in f";
static const char ACCUMULATOR[] =
    "let rec f n a = if n == 0 then a else f (n - 1) (a * n) in \\n. f n 1";

static void equal_states_what_it_covered(void **state) {
    const char *flags = "--engine bounded --ints -3..4 --depth 3 --width 2 --fuel 500";
    Comparison comparison =
        compare(*state, FACTORIAL, ACCUMULATOR, options_from_flags(*state, flags));
    assert_int_equal(comparison.verdict, VERDICT_EQUAL);
    // Eight integers, of which three are negative, and what is not an integer.
    assert_string_equal(
        report_summary(*state, &comparison, (const char *[]){"left", "right"}),
        "no difference in 9 cases, 3 of them undecided because both sides ran out "
        "of fuel (integers -3..4; depth 3; width 2; fuel 500); this is not a proof");
}

static void time_and_interrupts_give_unknown(void **state) {
    volatile sig_atomic_t interrupt = 1;
    for (Engine engine = ENGINE_AUTO; engine <= ENGINE_SYMBOLIC; engine++) {
        Comparison late = compare(*state, "\\x. x", "\\x. 1",
                                  (ValidateOptions){.engine = engine, .timeout = 1e-12});
        assert_int_equal(late.verdict, VERDICT_UNKNOWN);
        assert_non_null(strstr(late.reason, "--timeout"));
        Comparison stopped = compare(*state, "\\x. x", "\\x. 1",
                                     (ValidateOptions){.engine = engine, .interrupt = &interrupt});
        assert_int_equal(stopped.verdict, VERDICT_UNKNOWN);
        assert_non_null(strstr(stopped.reason, "interrupted"));
    }
}

static void free_variables_are_taken_in_alphabetical_order(void **state) {
    Comparison comparison = compare(*state, "(z, b)", "(z, m)", (ValidateOptions){0});
    assert_int_equal(comparison.free_count, 3);
    assert_string_equal(comparison.free_names[0], "b");
    assert_string_equal(comparison.free_names[2], "z");
    assert_string_equal(comparison.context, "\\p. p 0 1 0");
}

static void a_failed_stage_is_named(void **state) {
    const Stage stages[] = {{"harmless", parse(*state, "\\y. y + 2"), NULL},
                            {"faulty", parse(*state, "\\y. y + 3"), NULL}};
    ValidateOptions options = {.stages = {LENGTH(stages), stages}};
    Comparison comparison =
        validate(*state, parse(*state, "\\x. x + (1 + 1)"), stages[1].term, options);
    assert_int_equal(comparison.verdict, VERDICT_DIFFERENT);
    assert_string_equal(comparison.pass, "faulty");

    // Stages that are right but end elsewhere say nothing about the right program.
    options.stages.count = 1;
    assert_int_equal(validate(*state, stages[0].term, stages[1].term, options).verdict,
                     VERDICT_DIFFERENT);
}

static void a_typed_difference_stays_within_its_type(void **state) {
    const char *left = "\\f g. f 0 + g (1, 2)", *right = "\\f g. f 0 + 0";
    const Type *type = parse_type(*state, "(int -> int) -> ((int, int) -> int) -> int");
    Comparison comparison = compare(*state, left, right, (ValidateOptions){.type = type});
    assert_true(domain_contains(domain_of_type(*state, type), comparison.witness));
    assert_string_equal(comparison.context, "\\p. p (\\x. x) (\\(z, u). u)");
    assert_false(
        domain_contains(domain_of_type(*state, type), parse_element(*state, "{{0 -> 'a} -> {}}")));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(equal_holds_on_every_element_within_the_bounds),
        TEST(bounds_that_just_hold_a_witness_do_not_give_equal),
        TEST(equal_states_what_it_covered),
        TEST(time_and_interrupts_give_unknown),
        TEST(free_variables_are_taken_in_alphabetical_order),
        TEST(a_failed_stage_is_named),
        TEST(a_typed_difference_stays_within_its_type),
    };
    return run_suite("search", tests, LENGTH(tests));
}
