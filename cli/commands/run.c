// elam run: compiles a program, and runs it in this process.
#include "cli/compiling.h"
#include "cli/system/console.h"
#include "core/miscount.h"
#include "semantics/eval.h"

enum { MOST_STEPS_REPEATED = 20000000 };

// Native code knows only the function that got the wrong number of arguments. The interpreter also
// knows the call, if it gets there soon enough.
static bool report_miscall(Arena *arena, const Input *input, Integers integers) {
    const Term *term = program_link(arena, &input->program, input_apply(arena, input, integers));
    Evaluation again = evaluate(arena, term,
                                (EvalOptions){.fuel = MOST_STEPS_REPEATED,
                                              .language = input->reading.language,
                                              .io = input->program.io});
    if (again.status == EVAL_WRONG) {
        print_diagnostic(&again.error);
    }
    return again.status == EVAL_WRONG;
}

static ExitStatus run(const Invocation *invocation) {
    Integers integers;
    if (!input_integers(invocation, 1, &integers)) {
        return STATUS_BAD_INPUT;
    }
    Input input;
    NativeCode object;
    ExitStatus status = compile_operand(invocation, CODE_OBJECT, &input, &object);
    if (status != STATUS_OK) {
        return status;
    }
    NativeOptions options = {.argument_count = integers.count,
                             .arguments = invocation->operands.items + 1,
                             .output = stdout,
                             .reads_stdin = true};
    NativeRun ended = backend_run_object(invocation->arena, object, options);
    bool is_miscall = ended.status == RUN_WRONG && miscount_of(ended.text).found;
    if (!is_miscall || !report_miscall(invocation->arena, &input, integers)) {
        print_message("%s", ended.text);
    }
    return (ExitStatus)run_exit_status(ended.status);
}

const Command RUN_COMMAND = {
    .name = "run",
    .operands = "FILE [INT...]",
    .least_operands = 1,
    .most_operands = ANY_NUMBER,
    .summary = "compile a program to native code, and run it",
    .description = "Optimizes the program, validates the optimization, and compiles it. Then "
                   "applies it to the integers, and prints the result.\n" LIMITS_DESCRIPTION,
    .example = "elam run examples/factorial.lam 30",
    .options = {NATIVE_OPTIONS},
    .run = run,
};
