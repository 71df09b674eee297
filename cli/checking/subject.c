#include "cli/checking/subject.h"

#include <ctype.h>

#include "cli/optimizing.h"
#include "cli/system/console.h"
#include "cli/system/signals.h"

typedef struct {
    const char *command;
    ReadOptions reading;
    bool has_run;
} Outsider;

// NULL if the text is blank.
static const char *last_line(Arena *arena, const Text *text) {
    size_t end = text->length;
    while (end > 0 && isspace((unsigned char)text->bytes[end - 1])) {
        end--;
    }
    size_t start = end;
    while (start > 0 && text->bytes[start - 1] != '\n') {
        start--;
    }
    return start < end ? arena_string(arena, text->bytes + start, end - start) : NULL;
}

static void describe_failure(Arena *arena, const PassResult *result, Finding *finding) {
    const Process *process = &result->process;
    if (process->end == PROCESS_TIMED_OUT) {
        finding->failure = FAILURE_HANG;
    } else if (process_succeeded(process)) {
        finding->failure = FAILURE_NONSENSE;
        finding->symptom = result->error.message;
    } else {
        finding->failure = FAILURE_CRASH;
        finding->symptom = last_line(arena, &process->errors);
    }
    Text report = {.arena = arena};
    diagnostic_print(&report, &result->error, false);
    finding->report = text_string(&report);
}

// A command that the shell cannot run is bad usage, and not a finding.
static void require_command(Arena *arena, const Process *process) {
    enum { NOT_EXECUTABLE = 126, NOT_FOUND = 127 };
    if (process->end == PROCESS_EXITED &&
        (process->code == NOT_EXECUTABLE || process->code == NOT_FOUND)) {
        const char *reason = last_line(arena, &process->errors);
        print_error("the command of --pass cannot be run: %s",
                    reason ? reason : process_end_text(arena, process, 0));
        remove_temporaries_and_exit(STATUS_BAD_INPUT);
    }
}

static const Term *run_outsider(Arena *arena, const char *program, double seconds, Finding *finding,
                                const void *data) {
    Outsider *outsider = (Outsider *)data;
    const char *input = format_string(arena, "%s\n", program);
    PassResult result =
        pass_run(arena, (Pass){outsider->command, seconds, NULL}, input, outsider->reading);
    if (!outsider->has_run) {
        require_command(arena, &result.process);
        outsider->has_run = true;
    }
    finding->output =
        result.process.end == PROCESS_FLOODED ? "" : text_string(&result.process.output);
    if (!result.program.term) {
        describe_failure(arena, &result, finding);
    }
    return result.program.term;
}

bool subject_from_options(const Invocation *invocation, const Language *language,
                          Subject *subject) {
    Outsider *outsider = NEW(invocation->arena, Outsider);
    outsider->command = option_text(invocation, &PASS_OPTION);
    outsider->reading =
        (ReadOptions){.language = language, .allow_free = dialect_of(language)->allows_free};
    *subject = (Subject){.dialect = dialect_of(language),
                         .pass = outsider->command ? run_outsider : NULL,
                         .pass_data = outsider,
                         .timeout = option_seconds(invocation, &TIMEOUT_OPTION, PASS_SECONDS),
                         .optimizer = optimizer_options(invocation)};
    if (!comparison_options(invocation, &subject->validation)) {
        return false;
    }
    subject->validation.interrupt = interrupt_catch();
    return true;
}
