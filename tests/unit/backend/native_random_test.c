// Native code against the interpreter, on seeded random programs.
//
//     native_random_test [COUNT [FIRST_SEED]]
#include <stdlib.h>
#include <string.h>

#include "backend/backend.h"
#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generate.h"
#include "opt/optimize.h"
#include "semantics/element_text.h"
#include "semantics/eval.h"
#include "tests/support/suite.h"

enum { FUEL = 200000, INTEGER_BITS = 1 << 16, STACK_BYTES = 32 << 20, MOST_INTEGERS = 4 };

static size_t program_count = 25;
static size_t first_seed = 1;

typedef struct {
    const Term *program; // a function, so that its arguments are not constants
    const Term *call;
    const char *arguments[MOST_INTEGERS];
    size_t argument_count;
} Trial;

static Trial draw_trial(Arena *arena, size_t seed) {
    Random random = {seed};
    ProgramKind kind = seed % 3 ? PROGRAM_FIRST_ORDER : PROGRAM_HIGHER_ORDER;
    Generated generated =
        generate_program(arena, &random, (GenerateOptions){30 + seed % 7 * 40, FORMS_ALL, kind});
    const Term *body = generated.term;
    if (kind == PROGRAM_HIGHER_ORDER) {
        body = node_apply(arena, generate_context(arena, &random, body), body);
    }
    const Term *program = term_lambda(arena, NO_SPAN, variable_new(arena, "_"), body);
    Trial trial = {.program = program, .call = program, .argument_count = generated.arity + 1};
    for (size_t i = 0; i < trial.argument_count; i++) {
        Integer argument = generate_integer(arena, &random, FORMS_ALL);
        Text digits = {.arena = arena};
        integer_print(&digits, argument);
        trial.arguments[i] = text_string(&digits);
        trial.call = node_apply(arena, trial.call, term_integer(arena, NO_SPAN, argument));
    }
    return trial;
}

// Collecting at every allocation leaves it all to the baseline code, and a tiny nursery mixes the
// two.
static void check_native(Arena *arena, Trial trial, RunStatus status, const char *result) {
    static const size_t nurseries[] = {0, 1, 200};
    NativeCode object = backend_compile(arena, trial.program, &LANGUAGE_LAM, (Io){0}, CODE_OBJECT);
    for (size_t i = 0; i < LENGTH(nurseries); i++) {
        NativeOptions options = {
            .argument_count = trial.argument_count,
            .arguments = trial.arguments,
            .limits = {.stack_bytes = STACK_BYTES, .nursery_bytes = nurseries[i]}};
        NativeRun run = backend_run_object(arena, object, options);
        if (run.status != status || (status == RUN_VALUE && strcmp(run.text, result) != 0)) {
            fail_msg("expected %s, but got %s with a nursery of %zu, from\n%s", result, run.text,
                     nurseries[i], term_string(arena, trial.call));
        }
    }
}

// Returns whether the interpreter ended, so that there was something to compare.
static bool check_seed(Arena *arena, size_t seed) {
    Trial trial = draw_trial(arena, seed);
    Evaluation wanted =
        evaluate(arena, trial.call, (EvalOptions){.fuel = FUEL, .integer_bits = INTEGER_BITS});
    if (wanted.status != EVAL_VALUE && wanted.status != EVAL_WRONG) {
        return false;
    }
    Text result = {.arena = arena};
    if (wanted.status == EVAL_VALUE) {
        element_print_result(&result, wanted.value, &LANGUAGE_LAM);
    } else {
        text_add(&result, wanted.error.message);
    }
    RunStatus status = wanted.status == EVAL_VALUE ? RUN_VALUE : RUN_WRONG;
    check_native(arena, trial, status, text_string(&result));
    trial.program = optimize(arena, trial.program, OPTIMIZE_DEFAULTS).term;
    check_native(arena, trial, status, text_string(&result));
    return true;
}

static void native_code_agrees_with_the_interpreter(void **state) {
    (void)state;
    size_t compared = 0;
    for (size_t seed = first_seed; compared < program_count; seed++) {
        assert_true(seed - first_seed < 2 * program_count);
        Arena *arena = arena_new();
        compared += check_seed(arena, seed);
        arena_free(arena);
    }
    print_message("%zu programs agree, as written and optimized\n", compared);
}

int main(int argc, char **argv) {
    program_count = argc > 1 ? strtoul(argv[1], NULL, 10) : program_count;
    first_seed = argc > 2 ? strtoul(argv[2], NULL, 10) : first_seed;
    const struct CMUnitTest tests[] = {TEST(native_code_agrees_with_the_interpreter)};
    return run_suite("native_random", tests, LENGTH(tests));
}
