// elam run: compiles a program, and runs it in this process.
#include "cli/compiling.h"
#include "cli/system/console.h"

static ExitStatus run(const Invocation *invocation) {
    Integers integers;
    if (!input_integers(invocation, 1, &integers)) {
        return STATUS_BAD_INPUT;
    }
    NativeCode object;
    ExitStatus status = compile_operand(invocation, CODE_OBJECT, &object);
    if (status != STATUS_OK) {
        return status;
    }
    NativeOptions options = {.argument_count = integers.count,
                             .arguments = invocation->operands.items + 1,
                             .output = stdout,
                             .reads_stdin = true};
    NativeRun ended = backend_run_object(invocation->arena, object, options);
    print_message("%s", ended.text);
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
