// elam repl: an interactive session.
#include "cli/checking/comparing.h"
#include "cli/optimizing.h"
#include "cli/repl/actions.h"
#include "cli/repl/lines.h"
#include "cli/system/console.h"
#include "cli/system/signals.h"

static void converse(Repl *repl) {
    Lines lines = lines_open(repl->invocation->arena);
    if (lines.is_terminal) {
        print_message("elam %s. Type :help for the commands, and Ctrl-D to leave.\n", ELAM_VERSION);
    }
    Text input = {.arena = repl->invocation->arena};
    while (!repl->finished && lines_gather(&lines, repl, &input)) {
        repl_act(repl, text_string(&input));
    }
    lines_close(&lines);
}

// By --lang, or else by the first file. Bits cannot name a definition, so a binary file starts a
// session in text.
static const Language *session_language(const Invocation *invocation) {
    bool has_file = invocation->operands.count > 0;
    const Language *language =
        input_language(invocation, has_file ? invocation->operands.items[0] : "");
    return has_file && language->is_lazy ? &LANGUAGE_LAZY : language;
}

static ExitStatus run_repl(const Invocation *invocation) {
    Repl repl = repl_new(invocation, session_language(invocation));
    if (option_given(invocation, &IO_OPTION) && !repl.language->is_lazy) {
        return usage_error(invocation, "--io is for lazy programs (--lang lazy)");
    }
    if (!comparison_options(invocation, &repl.comparing)) {
        return STATUS_BAD_INPUT;
    }
    for (size_t i = 0; i < invocation->operands.count; i++) {
        if (!repl_load(&repl, invocation->operands.items[i])) {
            return STATUS_BAD_INPUT;
        }
    }
    repl.comparing.interrupt = repl.interrupt = interrupt_catch();
    converse(&repl);
    return STATUS_OK;
}

const Command REPL_COMMAND = {
    .name = "repl",
    .operands = "[FILE...]",
    .most_operands = ANY_NUMBER,
    .summary = "evaluate, optimize and compare expressions interactively",
    .description =
        "Loads the files, then reads expressions and prints their values. The language is that of "
        "--lang or of the first file, or else .lam. A 'let' without its 'in' is a definition, "
        "which "
        "lasts, as does Scheme's 'define'. The commands :type, :opt, :equiv and :denote "
        "follow the options below, and :help lists them all.\n"
        "Ctrl-C stops an evaluation, and Ctrl-D leaves.",
    .example = "elam repl examples/factorial.lam\n"
               "printf 'let double x = x + x\\n:equiv double ; \\\\x. 2 * x\\n' | elam repl",
    .options = {&LANG_OPTION, &IO_OPTION, OPTIMIZER_OPTIONS, &ENGINE_OPTION, &WRONG_OPTION,
                &TABLES_OPTION, BOUND_OPTIONS, &TIMEOUT_OPTION},
    .run = run_repl,
};
