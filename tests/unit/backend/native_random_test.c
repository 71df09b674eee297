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
#include "semantics/eval.h"
#include "tests/support/crowded.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

enum { FUEL = 200000, INTEGER_BITS = 1 << 16, STACK_BYTES = 32 << 20, MOST_INTEGERS = 4 };

static size_t program_count = 15;
static size_t first_seed = 1;

typedef struct {
    const Term *program; // a function, so that its arguments are not constants
    const Term *call;
    const char *arguments[MOST_INTEGERS];
    size_t argument_count;
    bool skips_llvm; // which takes most of the time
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

static Trial draw_crowded_trial(Arena *arena, size_t seed) {
    const Term *program = parse(arena, write_crowded_program(arena, seed));
    const Term *seven = term_integer(arena, NO_SPAN, integer_small(7));
    return (Trial){
        program, node_apply(arena, program, seven), {"7"}, 1, .skips_llvm = seed % 10 != 0};
}

// Collecting at every allocation leaves it all to the baseline code, and a tiny nursery mixes the
// two tiers.
static void check_native(Arena *arena, Trial trial, bool is_baseline, RunStatus status,
                         const char *result) {
    static const size_t nurseries[] = {0, 1, 200};
    NativeCode object = backend_compile(arena, trial.program, &LANGUAGE_LAM, (Io){0},
                                        (CodeOptions){CODE_OBJECT, is_baseline});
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

static void check_both_tiers(Arena *arena, Trial trial, RunStatus status, const char *result) {
    if (!trial.skips_llvm) {
        check_native(arena, trial, false, status, result);
    }
    check_native(arena, trial, true, status, result);
}

// Returns whether the interpreter ended, so that there was something to compare.
static bool check_trial(Arena *arena, Trial trial) {
    Evaluation wanted =
        evaluate(arena, trial.call, (EvalOptions){.fuel = FUEL, .integer_bits = INTEGER_BITS});
    if (wanted.status != EVAL_VALUE && wanted.status != EVAL_WRONG) {
        return false;
    }
    const char *result = wanted.status == EVAL_VALUE
                             ? result_string(arena, wanted.value, &LANGUAGE_LAM)
                             : wanted.error.message;
    RunStatus status = wanted.status == EVAL_VALUE ? RUN_VALUE : RUN_WRONG;
    check_both_tiers(arena, trial, status, result);
    trial.program = optimize(arena, trial.program, OPTIMIZE_DEFAULTS).term;
    check_both_tiers(arena, trial, status, result);
    return true;
}

static void check_programs(Trial draw(Arena *arena, size_t seed)) {
    size_t compared = 0;
    for (size_t seed = first_seed; compared < program_count; seed++) {
        assert_true(seed - first_seed < 2 * program_count);
        Arena *arena = arena_new();
        compared += check_trial(arena, draw(arena, seed));
        arena_free(arena);
    }
    print_message("%zu programs agree, as written and optimized\n", compared);
}

static void native_code_agrees_with_the_interpreter(void **state) {
    (void)state;
    check_programs(draw_trial);
}

static void it_does_with_more_values_than_registers(void **state) {
    (void)state;
    check_programs(draw_crowded_trial);
}

int main(int argc, char **argv) {
    program_count = argc > 1 ? strtoul(argv[1], NULL, 10) : program_count;
    first_seed = argc > 2 ? strtoul(argv[2], NULL, 10) : first_seed;
    const struct CMUnitTest tests[] = {TEST(native_code_agrees_with_the_interpreter),
                                       TEST(it_does_with_more_values_than_registers)};
    return run_suite("native_random", tests, LENGTH(tests));
}
