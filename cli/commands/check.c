// elam check: reads a program, and prints its type if it has one.
#include "cli/input.h"
#include "cli/script.h"
#include "cli/system/console.h"

static const Option PRINT_OPTION = {
    "--print", .help = "print a Plutus script, of any format, in the text syntax"};

static ExitStatus check(const Invocation *invocation) {
    if (option_given(invocation, &PRINT_OPTION)) {
        return input_language(invocation, invocation->operands.items[0]) == &LANGUAGE_UPLC
                   ? script_print(invocation)
                   : usage_error(invocation, "--print is for Plutus scripts (--lang uplc)");
    }
    Input input;
    if (!input_load(invocation, invocation->operands.items[0], (ReadOptions){0}, &input)) {
        return STATUS_BAD_INPUT;
    }
    if (input.program.type) {
        print_result("%s\n", type_string(invocation->arena, input.program.type));
    }
    return STATUS_OK;
}

const Command CHECK_COMMAND = {
    .name = "check",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "check a program's syntax, names and types",
    .description = "Reads a program without running it, and reports the first error. Prints the "
                   "type of a System F program, and nothing for any other.",
    .example = "echo '/\\a. \\x: a. x' | elam check -",
    .options = {&PRINT_OPTION, INPUT_OPTIONS},
    .run = check,
};
