// elam opt: prints a program after the optimizer.
#include "cli/optimizing.h"
#include "cli/system/console.h"
#include "cli/system/output.h"
#include "frontend/lam/print.h"

static const Option OUTPUT = {"-o", OPTION_PATH, "OUT",
                              .help = "write to this file, not to standard output"};

static const Option EMIT = {
    "--emit", OPTION_CHOICE, "lam|scheme|lazy|blc",
    .help = "print .lam (the default), a Scheme program as Scheme, or a lazy one as text or bits"};

// ORDERED: as the words of --emit are.
static const Language *const EMITTED[] = {&LANGUAGE_LAM, &LANGUAGE_SCHEME, &LANGUAGE_LAZY,
                                          &LANGUAGE_BLC};

static const Language *emitted_language(const Invocation *invocation, const char *path) {
    bool is_binary = path && language_of_path(path) == &LANGUAGE_BLC;
    return is_binary && !option_given(invocation, &EMIT)
               ? &LANGUAGE_BLC
               : EMITTED[option_choice(invocation, &EMIT, 0)];
}

static bool print_program(Text *text, const Language *language, Program program, const char *path) {
    if (language == &LANGUAGE_LAM) {
        term_print(text, program.term, (PrintOptions){0});
        text_add(text, "\n");
        return true;
    }
    const char *printed = language->print_program(text->arena, program);
    if (!printed) {
        print_error("a program with free variables cannot be printed as %s", language->name);
    } else if (language == &LANGUAGE_BLC) {
        lazy_write_binary(text, printed, program.io, path);
    } else {
        text_format(text, "%s\n", printed);
    }
    return printed;
}

static ExitStatus run(const Invocation *invocation) {
    Input input;
    if (!output_spares(option_text(invocation, &OUTPUT), invocation->operands.items[0]) ||
        !input_load(invocation, invocation->operands.items[0],
                    (ReadOptions){.allow_free = true, .to_print = true}, &input)) {
        return STATUS_BAD_INPUT;
    }
    const char *path = option_text(invocation, &OUTPUT);
    const Language *emitted = emitted_language(invocation, path);
    if (language_in_common(emitted, input.reading.language) != emitted) {
        return usage_error(invocation, emitted->is_lazy
                                           ? "only a lazy program can be printed as text or bits"
                                           : "only a Scheme program can be printed as Scheme");
    }
    Optimized optimized;
    ExitStatus status = optimize_input(invocation, &input, &optimized);
    if (status != STATUS_OK) {
        return status;
    }

    Text text = {.arena = invocation->arena};
    input.program.term = optimized.term;
    if (!print_program(&text, emitted, input.program, path)) {
        return STATUS_BAD_INPUT;
    }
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
