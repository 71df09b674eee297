#include <string.h>

#include "core/scope.h"
#include "frontend/lam/print.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/reduce/reduce.h"
#include "fuzz/reduce/shrink.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

typedef struct {
    bool (*fails)(Arena *arena, const char *program);
    size_t calls, most_calls; // the judge stops the reduction after that many, unless it is 0
} Oracle;

static size_t judge(Arena *scratch, Strings candidates, void *data) {
    Oracle *oracle = data;
    if (++oracle->calls == oracle->most_calls) {
        return JUDGE_STOP;
    }
    size_t index = 0;
    while (index < candidates.count && !oracle->fails(scratch, candidates.items[index])) {
        index++;
    }
    return index;
}

static const char *reduced(Arena *arena, const char *program, Oracle *oracle, size_t batch_nodes) {
    assert_true(oracle->fails(arena, program));
    return reduce(arena, (Reducer){&dialect_lam, judge, oracle, batch_nodes, .walks = 8}, program);
}

static bool divides_by_zero(Arena *arena, const char *program) {
    Evaluation run = run_briefly(arena, parse(arena, program));
    return run.status == EVAL_WRONG && strstr(run.error.message, "zero");
}

static bool has_both_atoms(Arena *arena, const char *program) {
    (void)arena;
    return strstr(program, "'needle") && strstr(program, "'thread");
}

static const char AVERAGE[] =
    "let rec sum l = if l is () then 0 else let (h, t) = l in h + sum t in\n"
    "let rec length l = if l is () then 0 else let (h, t) = l in 1 + length t in\n"
    "let mean l = sum l / length l in (mean (4, (8, ())), mean ())";

static void a_failure_shrinks_to_its_cause(void **state) {
    assert_string_equal(reduced(*state, AVERAGE, &(Oracle){.fails = divides_by_zero}, 0), "0 / 0");
}

static void batches_save_calls(void **state) {
    Oracle single = {.fails = divides_by_zero}, batched = single;
    assert_string_equal(reduced(*state, AVERAGE, &batched, 600),
                        reduced(*state, AVERAGE, &single, 0));
    assert_in_range(batched.calls, 1, single.calls / 3);
}

static void stopping_keeps_the_best_so_far(void **state) {
    Oracle oracle = {.fails = divides_by_zero, .most_calls = 4};
    const char *program = reduced(*state, AVERAGE, &oracle, 600);
    assert_true(divides_by_zero(*state, program));
    assert_in_range(parse(*state, program)->size, 4, parse(*state, AVERAGE)->size - 1);
}

static void check_haystack(Arena *arena, const char *start, const char *format, const char *end) {
    Text text = {.arena = arena};
    text_add(&text, start);
    for (int i = 0; i < 600; i++) {
        text_format(&text, format, i == 190 ? "'needle" : i == 433 ? "'thread" : "7");
    }
    text_add(&text, end);
    Oracle oracle = {.fails = has_both_atoms};
    assert_int_equal(parse(arena, reduced(arena, text_string(&text), &oracle, 0))->size, 3);
    assert_in_range(oracle.calls, 1, 400);
}

static void long_chains_and_tuples_take_few_calls(void **state) {
    check_haystack(*state, "", "let x = %s in ", "x");
    check_haystack(*state, "", "%s + ", "1");
    check_haystack(*state, "(", "%s, ", "1)");
}

static void steps_read_back_and_add_nothing(void **state) {
    Random random = {1};
    size_t checked = 0;
    for (int i = 0; i < 300; i++) {
        Forms forms = random_next(&random) & FORMS_ALL;
        GenerateOptions options = {40, forms, PROGRAM_HIGHER_ORDER};
        const Term *term = generate_program(*state, &random, options).term;
        ShrinkSteps steps = shrink_term(*state, term, random_below(&random, term->size));
        for (size_t j = 0; j < steps.count; j++, checked++) {
            const Term *step = steps.items[j];
            assert_in_range(step->size, 1, term->size);
            assert_int_equal(forms_of_term(step) & ~forms, 0);
            assert_int_equal(term_free_variables(*state, step).count, 0);
            assert_true(term_equal(step, parse(*state, term_string(*state, step))));
        }
    }
    assert_in_range(checked, 300, SIZE_MAX);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(a_failure_shrinks_to_its_cause),  TEST(batches_save_calls),
        TEST(stopping_keeps_the_best_so_far),  TEST(long_chains_and_tuples_take_few_calls),
        TEST(steps_read_back_and_add_nothing),
    };
    return run_suite("reduce", tests, LENGTH(tests));
}
