// Normal forms from native code against the interpreter's, on seeded random lazy programs.
//
//     native_lazy_test [COUNT [FIRST_SEED]]
#include <stdlib.h>
#include <string.h>

#include "backend/backend.h"
#include "opt/optimize.h"
#include "semantics/eval.h"
#include "support/random.h"
#include "tests/support/parse.h"
#include "tests/support/suite.h"

// Some lambdas and calls are wider than the most arguments that an entry takes.
enum { FUEL = 100000, STACK_BYTES = 32 << 20, WIDEST = 11, LEAST_STEPS = 200 };

static size_t program_count = 12;
static size_t first_seed = 1;

// Terms that make their arguments do some work.
static const char *const COMBINATORS[] = {
    "(\\a\\b. a)",
    "(\\a\\b. b)",
    "(\\h\\t\\z. z h t)",
    "(\\f\\x. f (f (f x)))",
    "(\\f\\g\\x. f x (g x))",
    "(\\f. (\\x. x x) (\\x. f (x x)))",
};

typedef struct {
    Random random;
    Text text;
} TermSource;

static size_t draw_width(TermSource *source) {
    return 1 + random_below(&source->random, random_below(&source->random, 8) ? 2 : WIDEST);
}

// The variables v`first` to v`depth - 1` may be used. Raising `first` makes a closed subterm.
static void draw_term(TermSource *source, size_t size, size_t first, size_t depth) {
    Random *random = &source->random;
    Text *text = &source->text;
    size_t choice = random_below(random, 20);
    if (size <= 1 && depth > first && choice > 2) {
        text_format(text, "v%zu", first + random_below(random, depth - first));
        return;
    }
    if (size <= 1) {
        text_add(text, COMBINATORS[random_below(random, LENGTH(COMBINATORS))]);
        return;
    }
    text_add(text, "(");
    size_t width = draw_width(source);
    if (choice == 0) {
        draw_term(source, size - 1, depth, depth);
    } else if (choice < 4) {
        text_format(text, "let v%zu = ", depth);
        draw_term(source, size / 2, first, depth + random_below(random, 2));
        text_add(text, " in ");
        draw_term(source, size / 2, first, depth + 1);
    } else if (choice < 10) {
        for (size_t i = 0; i < width; i++) {
            text_format(text, "\\v%zu. ", depth + i);
        }
        draw_term(source, size - 1, first, depth + width);
    } else {
        for (size_t i = 0; i <= width; i++) {
            draw_term(source, random_below(random, 2 * size / (width + 1) + 1), first, depth);
            text_add(text, " ");
        }
    }
    text_add(text, ")");
}

// The normal form, or NULL if it takes too few steps to be of interest, or too many.
static const char *interpret(Arena *arena, Program program) {
    char *bytes = NULL;
    size_t length = 0;
    FILE *output = open_memstream(&bytes, &length);
    Evaluation evaluation = evaluate(
        arena, program.term, (EvalOptions){.fuel = FUEL, .io = program.io, .output = output});
    fclose(output);
    bool is_wanted = evaluation.status == EVAL_VALUE && evaluation.steps >= LEAST_STEPS;
    const char *normal_form = is_wanted ? arena_string(arena, bytes, length - 1) : NULL;
    free(bytes);
    return normal_form;
}

static void check_native(Arena *arena, const char *text, Program program, const char *wanted) {
    static const size_t nurseries[] = {0, 1, 200};
    NativeCode object = backend_compile(arena, program.term, &LANGUAGE_LAZY, program.io,
                                        (CodeOptions){.format = CODE_OBJECT});
    for (size_t i = 0; i < LENGTH(nurseries); i++) {
        NativeOptions options = {
            .limits = {.stack_bytes = STACK_BYTES, .nursery_bytes = nurseries[i]}};
        NativeRun run = backend_run_object(arena, object, options);
        if (run.status != RUN_VALUE || strcmp(run.text, wanted) != 0) {
            fail_msg("expected %s, but got %s with a nursery of %zu, from\n%s", wanted, run.text,
                     nurseries[i], text);
        }
    }
}

// Returns whether there was something to compare.
static bool check_seed(Arena *arena, size_t seed) {
    TermSource source = {{seed}, {.arena = arena}};
    draw_term(&source, 20 + seed % 7 * 30, 0, 0);
    const char *text = text_string(&source.text);
    Program program = parse_program(arena, text, (ReadOptions){.language = &LANGUAGE_LAZY});
    const char *wanted = interpret(arena, program);
    if (wanted) {
        check_native(arena, text, program, wanted);
        program.term = optimize(arena, program.term, OPTIMIZE_DEFAULTS).term;
        check_native(arena, text, program, wanted);
    }
    return wanted;
}

static void normal_forms_agree_with_the_interpreter(void **state) {
    (void)state;
    size_t compared = 0;
    for (size_t seed = first_seed; compared < program_count; seed++) {
        assert_true(seed - first_seed < 100 * program_count);
        Arena *arena = arena_new();
        compared += check_seed(arena, seed);
        arena_free(arena);
    }
    print_message("%zu programs agree, as written and optimized\n", compared);
}

int main(int argc, char **argv) {
    program_count = argc > 1 ? strtoul(argv[1], NULL, 10) : program_count;
    first_seed = argc > 2 ? strtoul(argv[2], NULL, 10) : first_seed;
    const struct CMUnitTest tests[] = {TEST(normal_forms_agree_with_the_interpreter)};
    return run_suite("native_lazy", tests, LENGTH(tests));
}
