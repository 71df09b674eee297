// The program: finds the command, and runs it under a guard.
#include <gmp.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

#include "cli/system/console.h"
#include "cli/system/process.h"
#include "cli/system/signals.h"
#include "cli/usage/arguments.h"
#include "cli/usage/command.h"
#include "cli/usage/help.h"
#include "frontend/read.h"
#include "support/guard.h"
#include "support/memory.h"
#include "support/suggest.h"

static const Command *find_command(const char *name) {
    size_t index = 0;
    while (command_at(index) && strcmp(command_at(index)->name, name) != 0) {
        index++;
    }
    return command_at(index);
}

static ExitStatus refuse_command(const Invocation *invocation, const char *name) {
    if (language_of_path(name)) {
        return usage_error(invocation, "a command comes first, as in 'elam run %s'", name);
    }
    Suggestion suggestion = {.wanted = name};
    for (size_t i = 0; command_at(i); i++) {
        suggestion_offer(&suggestion, command_at(i)->name);
    }
    suggestion_offer(&suggestion, "--help");
    suggestion_offer(&suggestion, "--version");
    if (suggestion.best) {
        return usage_error(invocation, "there is no command '%s'; did you mean '%s'?", name,
                           suggestion.best);
    }
    if (name[0] == '-') {
        return usage_error(invocation, "a command comes first, and then options such as '%s'",
                           name);
    }
    return usage_error(invocation, "there is no command '%s'", name);
}

static ExitStatus run_command(Invocation *invocation, const char *name, char *const *arguments) {
    invocation->command = find_command(name);
    if (!invocation->command) {
        return refuse_command(invocation, name);
    }
    if (!arguments_parse(invocation, arguments)) {
        return STATUS_BAD_INPUT;
    }
    if (!option_given(invocation, &HELP_OPTION)) {
        return invocation->command->run(invocation);
    }
    Text help = {.arena = invocation->arena};
    help_print_command(&help, invocation->command);
    print_result_text(&help);
    return STATUS_OK;
}

static bool asks_for_help(const char *word) {
    return strcmp(word, "help") == 0 || strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0;
}

static ExitStatus dispatch(Arena *arena, char *const *arguments) {
    Invocation invocation = {.arena = arena};
    const char *first = arguments[0];
    if (first && strcmp(first, "--version") == 0) {
        print_result("elam %s\n", ELAM_VERSION);
        return STATUS_OK;
    }
    if (first && !asks_for_help(first)) {
        return run_command(&invocation, first, arguments + 1);
    }
    if (first && arguments[1]) {
        return run_command(&invocation, arguments[1], (char *[]){"--help", NULL});
    }
    Text help = {.arena = arena};
    help_print_overview(&help);
    if (!first) {
        print_message("%s", text_string(&help));
        return STATUS_BAD_INPUT;
    }
    print_result_text(&help);
    return STATUS_OK;
}

typedef struct {
    char *const *arguments;
    ExitStatus status;
} Call;

static void run_call(void *data) {
    Call *call = data;
    Arena *arena = arena_new();
    call->status = dispatch(arena, call->arguments);
    arena_free(arena);
}

// Large operations ask for their memory first (core/integer.h). If GMP still runs out, the process
// must end, since a jump out of its allocator is undefined. Its own allocator would abort.
static void *reallocate_digits(void *digits, size_t old_size, size_t size) {
    (void)old_size;
    void *moved = realloc(digits, size);
    if (!moved) {
        fputs("error: out of memory\n", stderr);
        remove_temporaries_and_exit(STATUS_UNKNOWN);
    }
    return moved;
}

static void *allocate_digits(size_t size) {
    return reallocate_digits(NULL, 0, size);
}

int main(int count, char **arguments) {
    if (count == 2 && strcmp(arguments[0], SUPERVISOR_NAME) == 0) {
        return supervisor_main(arguments[1]);
    }
    if (address_space_limit() != SIZE_MAX) {
        mallopt(M_ARENA_MAX, 1); // each thread's own would reserve 64 MB
    }
    signals_install();
    mp_set_memory_functions(allocate_digits, reallocate_digits, NULL);
    Call call = {.arguments = arguments + (count > 0)};
    GuardStatus end = guard_run(run_call, &call);
    if (end != GUARD_FINISHED) {
        print_message("error: %s\n", guard_status_text(end));
        return STATUS_UNKNOWN;
    }
    flush_results();
    return (int)call.status;
}
