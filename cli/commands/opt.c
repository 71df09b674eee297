// elam opt: prints a program after the optimizer.
#include "cli/optimizing.h"
#include "cli/system/console.h"
#include "cli/system/output.h"
#include "frontend/lam/print.h"

static const Option OUTPUT = {
    .name = "-o",
    .kind = OPTION_PATH,
    .value = "OUT",
    .help = "write to this file, not to standard output",
};

static ExitStatus run(const Invocation *invocation) {
    Input input;
    if (!output_spares(option_text(invocation, &OUTPUT), invocation->operands.items[0]) ||
        !input_load(invocation, invocation->operands.items[0], (ReadOptions){.allow_free = true},
                    &input)) {
        return STATUS_BAD_INPUT;
    }
    Optimized optimized;
    ExitStatus status = optimize_input(invocation, &input, &optimized);
    if (status != STATUS_OK) {
        return status;
    }

    Text text = {.arena = invocation->arena};
    term_print(&text, optimized.term, (PrintOptions){0});
    text_add_char(&text, '\n');
    const char *path = option_text(invocation, &OUTPUT);
    if (path) {
        return output_write(invocation->arena, path, &text) ? STATUS_OK : STATUS_BAD_INPUT;
    }
    print_result_text(&text);
    return STATUS_OK;
}

const Command OPT_COMMAND = {
    .name = "opt",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "print the optimized program",
    .description = "Optimizes a program, which may have free variables, and prints the result as "
                   ".lam text. It does not check the result: 'elam validate' does.",
    .example = "elam opt examples/factorial.lam --stats\n"
               "echo '(\\x. x + 1) 2' | elam opt -O1 -k 1 -",
    .options = {OPTIMIZER_OPTIONS, INSPECTION_OPTIONS, &OUTPUT, INPUT_OPTIONS},
    .run = run,
};
