// elam reduce: shrinks a program for as long as a pass or a test still fails on it.
#include <string.h>

#include "cli/checking/subject.h"
#include "cli/input.h"
#include "cli/system/console.h"
#include "cli/system/signals.h"
#include "fuzz/campaign/campaign.h"
#include "fuzz/reduce/reduce.h"

static const Option TEST_OPTION = {
    "--test", OPTION_TEXT, "CMD",
    .help = "a shell command that reads a program on standard input, and exits with 0 while it "
            "still shows the failure"};

typedef struct {
    const char *command;
    double seconds;
    size_t runs;
} Test;

static Process run_test(Arena *arena, Test *test, const char *program) {
    progress_show("runs: %zu, bytes: %zu", ++test->runs, strlen(program));
    return process_run(arena, test->command, NULL, format_string(arena, "%s\n", program),
                       test->seconds);
}

static size_t judge_by_test(Arena *scratch, Strings candidates, void *data) {
    for (size_t i = 0; i < candidates.count; i++) {
        Process process = run_test(scratch, data, candidates.items[i]);
        if (interrupt_pending() || process_succeeded(&process)) {
            return interrupt_pending() ? JUDGE_STOP : i;
        }
    }
    return candidates.count;
}

// These two give NULL, and print an error, if the program does not fail to begin with.

static const char *reduce_by_test(const Invocation *invocation, const Subject *subject,
                                  const char *program) {
    Arena *arena = invocation->arena;
    Test test = {option_text(invocation, &TEST_OPTION), subject->timeout, 0};
    Process first = run_test(arena, &test, program);
    if (!process_succeeded(&first)) {
        print_error("there is nothing to reduce: on %s the test %s, and 0 would show the failure",
                    invocation->operands.items[0], process_end_text(arena, &first, test.seconds));
        return NULL;
    }
    return reduce(arena, (Reducer){subject->dialect, judge_by_test, .data = &test}, program);
}

static const char *reduce_by_pass(const Invocation *invocation, Subject *subject,
                                  const char *program) {
    Finding finding = examine(invocation->arena, subject, program);
    if (!finding.failure) {
        print_error("there is nothing to reduce: the pass was not seen to fail on %s",
                    invocation->operands.items[0]);
        return NULL;
    }
    progress_show("reducing");
    Finding reduced = minimize(invocation->arena, subject, &finding);
    if (!confirm_hang(invocation->arena, subject, &reduced).failure && !interrupt_pending()) {
        subject->patient = true;
        reduced = minimize(invocation->arena, subject, &finding);
    }
    print_message("%s", reduced.report);
    return reduced.program;
}

static const char *without_final_newlines(Arena *arena, const Source *source) {
    size_t length = source->length;
    while (length > 0 && source->text[length - 1] == '\n') {
        length--;
    }
    return arena_string(arena, source->text, length);
}

static ExitStatus run_reduce(const Invocation *invocation) {
    bool by_test = option_given(invocation, &TEST_OPTION);
    if (by_test == option_given(invocation, &PASS_OPTION)) {
        return usage_error(invocation, "give either --pass or --test");
    }
    const char *path = invocation->operands.items[0];
    const Language *language = input_language(invocation, path);
    if (option_given(invocation, &ENTRY_OPTION) && language != &LANGUAGE_UPLC) {
        return usage_error(invocation, "here, --entry only picks the validator of a blueprint");
    }
    Input input;
    Subject subject;
    if (!input_load(invocation, path,
                    (ReadOptions){.allow_free = dialect_of(language)->allows_free}, &input) ||
        !subject_from_options(invocation, language, &subject)) {
        return STATUS_BAD_INPUT;
    }
    const char *program = without_final_newlines(invocation->arena, input.source);
    const char *reduced = by_test ? reduce_by_test(invocation, &subject, program)
                                  : reduce_by_pass(invocation, &subject, program);
    if (!reduced) {
        return STATUS_BAD_INPUT;
    }
    if (interrupt_pending()) {
        print_note("interrupted; this is the smallest program so far");
    }
    print_message("reduced from %zu to %zu nodes\n",
                  subject.dialect->size(invocation->arena, program),
                  subject.dialect->size(invocation->arena, reduced));
    Text text = {.arena = invocation->arena};
    text_format(&text, "%s\n", reduced);
    print_result_text(&text);
    return STATUS_OK;
}

const Command REDUCE_COMMAND = {
    .name = "reduce",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "print a smallest program that still fails",
    .description =
        "Shrinks FILE until no single step keeps the failure. With --pass, the failure is "
        "that the pass changes the program's meaning, crashes, hangs or prints nonsense, "
        "whichever it does on FILE. With --test, it is whatever the test looks for. Ctrl-C "
        "prints the smallest program so far.",
    .example = "elam reduce big.lam --pass ./my-optimizer\n"
               "elam reduce big.lam --test 'elam eval - 2>&1 | grep -q \"division by zero\"'",
    .options = {&PASS_OPTION, &TEST_OPTION, INPUT_OPTIONS, SUBJECT_OPTIONS},
    .run = run_reduce,
};
