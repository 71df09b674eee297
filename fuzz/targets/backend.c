// The back end against the interpreter, at a drawn level of optimization and with a tiny nursery.
#include "backend/backend.h"

#include <string.h>

#include "frontend/lam/print.h"
#include "frontend/read.h"
#include "fuzz/campaign/differential.h"
#include "fuzz/generate/edit.h"
#include "fuzz/generate/generate.h"
#include "fuzz/targets/programs.h"
#include "opt/optimize.h"
#include "semantics/element_text.h"

enum { CONTEXTS = 4, SPACE_BYTES = 32 << 20 };

// `let p = program in (c₁ p, c₂ p, …)`, since making code costs far more than running it. A context
// in which the program goes wrong is seldom kept, and one in which it may not end never is.
static const Term *draw_uses(Arena *arena, const Term *program, Random *choices) {
    const Variable *name = variable_new(arena, "p");
    const Term *uses[CONTEXTS];
    size_t count = 0;
    for (int i = 0; i < CONTEXTS; i++) {
        const Term *context = generate_context(arena, choices, program);
        EvalStatus status = run_briefly(arena, node_apply(arena, context, program)).status;
        if (status == EVAL_VALUE || (status == EVAL_WRONG && random_percent(choices, 25))) {
            uses[count++] = node_apply(arena, context, node_variable(arena, name));
        }
    }
    return node_let(arena, name, program, node_tuple(arena, count, uses));
}

// Turns some literals n into n + zero, so that LLVM cannot fold the whole program away.
static const Term *hide_literals(Arena *arena, const Term *term, const Variable *zero,
                                 Random *choices) {
    guard_check_stack();
    if (term->kind == TERM_INTEGER && random_percent(choices, 50)) {
        return node_binary(arena, OPERATOR_ADD, term, node_variable(arena, zero));
    }
    for (size_t i = 0; i < term_child_count(term); i++) {
        term = term_with_child(arena, term, i,
                               hide_literals(arena, term_child(term, i), zero, choices));
    }
    return term;
}

static const char *expected_text(Arena *arena, const Evaluation *expected) {
    Text text = {.arena = arena};
    if (expected->status == EVAL_VALUE) {
        element_print_result(&text, expected->value, &LANGUAGE_LAM);
    } else {
        text_add(&text, expected->error.message);
    }
    return text_string(&text);
}

// Collecting at every allocation leaves each one to the baseline code, and a tiny nursery mixes
// that with optimized code.
static const char *check_native(Arena *arena, const Term *function, const Evaluation *expected) {
    static const size_t nurseries[] = {1, 200, 4096};
    const char *text = expected_text(arena, expected);
    NativeCode object = backend_compile(arena, function, &LANGUAGE_LAM, (Io){0},
                                        (CodeOptions){.format = CODE_OBJECT});
    for (size_t i = 0; i < LENGTH(nurseries); i++) {
        NativeOptions options = {.argument_count = 1,
                                 .arguments = (const char *[]){"0"},
                                 .limits = {SPACE_BYTES, SPACE_BYTES, nurseries[i]}};
        NativeRun run = backend_run_object(arena, object, options);
        bool agree = expected->status == EVAL_WRONG
                         ? run.status == RUN_WRONG
                         : run.status == RUN_VALUE && strcmp(run.text, text) == 0;
        if (!agree) {
            return format_string(arena,
                                 "native code disagrees with the interpreter\n"
                                 "interpreter: %s\nnative code: %s\n"
                                 "with ELAM_NURSERY=%zu, -O0 and the argument 0, on: %s",
                                 text, run.text, nurseries[i], term_string(arena, function));
        }
    }
    return NULL;
}

const char *check_program(Arena *arena, const Term *program, Random *choices) {
    const Variable *zero = variable_new(arena, "zero");
    const Term *uses = draw_uses(arena, program, choices);
    const Term *function = node_lambda(arena, zero, hide_literals(arena, uses, zero, choices));
    if (random_percent(choices, 50)) {
        function = optimize(arena, function, OPTIMIZE_DEFAULTS).term;
    }
    Evaluation expected = run_briefly(arena, node_apply(arena, function, node_small(arena, 0)));
    return has_ended(&expected) ? check_native(arena, function, &expected) : NULL;
}
