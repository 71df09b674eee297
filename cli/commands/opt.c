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

static const Option EMIT = {
    .name = "--emit",
    .kind = OPTION_CHOICE,
    .value = "lam|scheme",
    .help = "print .lam (the default), or a Scheme program as Scheme",
};

static ExitStatus run(const Invocation *invocation) {
    Input input;
    if (!output_spares(option_text(invocation, &OUTPUT), invocation->operands.items[0]) ||
        !input_load(invocation, invocation->operands.items[0],
                    (ReadOptions){.allow_free = true, .to_print = true}, &input)) {
        return STATUS_BAD_INPUT;
    }
    const Language *language = input.reading.language;
    bool as_source = option_choice(invocation, &EMIT, 0) > 0;
    if (as_source && !language->print_program) {
        return usage_error(invocation, "only a Scheme program can be printed as Scheme");
    }
    Optimized optimized;
    ExitStatus status = optimize_input(invocation, &input, &optimized);
    if (status != STATUS_OK) {
        return status;
    }

    Text text = {.arena = invocation->arena};
    if (as_source) {
        input.program.term = optimized.term;
        text_add(&text, language->print_program(text.arena, input.program));
    } else {
        term_print(&text, optimized.term, (PrintOptions){0});
    }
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
    .options = {OPTIMIZER_OPTIONS, INSPECTION_OPTIONS, &OUTPUT, &EMIT, INPUT_OPTIONS},
    .run = run,
};
