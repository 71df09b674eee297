#include "backend/runtime/run.h"

#include <errno.h>
#include <string.h>

#include "backend/runtime/arithmetic.h"
#include "backend/runtime/heap.h"
#include "backend/runtime/lazy/streams.h"
#include "backend/runtime/settings.h"
#include "backend/runtime/write.h"
#include "core/miscount.h"

typedef struct {
    const Executable *executable;
    RunOptions options;
    Word result;
} Run;

static bool check_arguments(RunOptions options) {
    for (size_t i = 0; i < options.argument_count; i++) {
        const char *digits = options.arguments[i] + (options.arguments[i][0] == '-');
        if (!*digits || digits[strspn(digits, "0123456789")]) {
            fprintf(options.errors, "error: '%s' is not an integer\n", options.arguments[i]);
            return false;
        }
    }
    return true;
}

static Word read_list(Machine *machine, Word *top, RunOptions options) {
    top[0] = MARK_UNIT;
    for (size_t i = options.argument_count; i-- > 0;) {
        top[1] = read_integer(machine, top + 1, options.arguments[i]);
        Word *pair = heap_allocate(machine, top + 2, 2);
        pair[0] = top[1];
        pair[1] = top[0];
        top[0] = (Word)pair | TAG_PAIR;
    }
    return top[0];
}

static Word call(const Executable *executable, Word function, Word argument) {
    Machine *machine = executable->machine;
    if (!has_tag(function, TAG_FUNCTION)) {
        const char *message = "too many arguments: a call needs a function";
        machine_stop(machine, (RunEnding){RUN_WRONG, NO_SITE, message, function});
    }
    const Word *descriptor = (const Word *)*object_of(function);
    machine->callee = descriptor[DESCRIPTOR_ENTRIES];
    machine->callee_frame = machine->roots;
    machine->arguments[0] = argument;
    machine->arguments[1] = function;
    executable->call();
    return machine->arguments[0];
}

// It flushes each piece, since the next may be long in coming.
static void run_script(const Run *run, Word output) {
    Machine *machine = run->executable->machine;
    FILE *stream = run->options.output;
    for (; has_tag(output, TAG_PAIR);
         output = call(run->executable, object_of(output)[1], MARK_UNIT)) {
        if (!write_value(stream, run->executable, object_of(output)[0])) {
            heap_exhausted(machine);
        }
        if (fflush(stream) == EOF || ferror(stream)) {
            machine_stop(machine,
                         (RunEnding){RUN_NOT_PRINTED, NO_SITE, strerror(errno), NO_CULPRIT});
        }
    }
}

static void evaluate_program(void *data) {
    Run *run = data;
    const Executable *executable = run->executable;
    Machine *machine = executable->machine;
    heap_start(machine);
    Word *program = machine->roots;
    *program = call(executable, executable->start, MARK_UNIT);
    size_t calls = executable->passes_lists ? 1 : run->options.argument_count;
    for (size_t i = 0; i < calls; i++) {
        Word argument = executable->passes_lists
                            ? read_list(machine, program + 1, run->options)
                            : read_integer(machine, program + 1, run->options.arguments[i]);
        *program = call(executable, *program, argument);
    }
    run->result = *program;
    if (executable->is_script) {
        run_script(run, *program);
    }
}

static RunEnding print_result(const Run *run) {
    FILE *output = run->options.output;
    if (!write_value(output, run->executable, run->result)) {
        return (RunEnding){RUN_OUT_OF_MEMORY, NO_SITE, "out of memory", NO_CULPRIT};
    }
    if (fputc('\n', output) == EOF || fflush(output) == EOF || ferror(output)) {
        return (RunEnding){RUN_NOT_PRINTED, NO_SITE, strerror(errno), NO_CULPRIT};
    }
    return (RunEnding){.status = RUN_VALUE};
}

static void print_limit(FILE *errors, const char *what, size_t bytes, const char *variable) {
    fprintf(errors, "out of %s: the limit is ", what);
    write_size(errors, bytes);
    fprintf(errors, " (set %s to change it)", variable);
}

static void print_cause(FILE *errors, const Machine *machine, const char *site_message) {
    RunEnding ending = machine->ending;
    if (ending.status == RUN_NOT_PRINTED) {
        fprintf(errors, "cannot write the result: %s", ending.message);
    } else if (ending.status == RUN_NOT_READ) {
        fprintf(errors, "cannot read the input: %s", ending.message);
    } else if (ending.message) {
        fputs(ending.message, errors);
    } else if (ending.status == RUN_OUT_OF_STACK) {
        print_limit(errors, "stack", machine->limits.stack_bytes, "ELAM_STACK");
    } else if (ending.status == RUN_OUT_OF_MEMORY) {
        print_limit(errors, "memory", machine->limits.heap_bytes, "ELAM_HEAP");
    } else if (ending.status == RUN_INTEGER_TOO_LARGE) {
        fprintf(errors, "integer too large: the limit is %zu bits", INTEGER_MAX_BITS);
    } else {
        fputs(site_message, errors);
    }
}

static void print_error(FILE *errors, const Executable *executable) {
    RunEnding ending = executable->machine->ending;
    const char *place =
        ending.site == NO_SITE ? "\0\0" : executable->texts + small_number(ending.site);
    const char *message = place + strlen(place) + 1;
    const char *excerpt = message + strlen(message) + 1;
    fprintf(errors, "%s%serror: ", place, *place ? ": " : "");
    Miscount miscount = miscount_of(message);
    if (ending.status == RUN_WRONG && ending.culprit != NO_CULPRIT && miscount.found) {
        for (Word rest = ending.culprit; has_tag(rest, TAG_PAIR); rest = object_of(rest)[1]) {
            miscount.count++;
        }
        fprintf(errors, "%.*s%zu\n%s", miscount.start, message, miscount.count, excerpt);
        return;
    }
    print_cause(errors, executable->machine, message);
    if (ending.culprit != NO_CULPRIT) {
        fputs(", but got ", errors);
        write_preview(errors, executable, ending.culprit);
    }
    fprintf(errors, "\n%s", excerpt);
}

RunStatus executable_run(const Executable *executable, RunOptions options) {
    if (!check_arguments(options) || !settings_read(&options.limits, options.errors)) {
        return RUN_NOT_STARTED;
    }
    Machine *machine = executable->machine;
    *machine = (Machine){.executable = executable, .limits = options.limits};
    Run run = {.executable = executable, .options = options};
    ShapeMessage message;
    if (executable->lazy) {
        lazy_run(machine, options, &message);
    } else {
        stacks_run(machine, evaluate_program, &run);
    }
    if (!executable->lazy && !executable->is_script && machine->ending.status == RUN_VALUE) {
        machine->ending = print_result(&run);
    }
    if (machine->ending.status != RUN_VALUE) {
        print_error(options.errors, executable);
    }
    heap_release(&machine->heap);
    arena_free(machine->scratch);
    return machine->ending.status;
}

int elam_main(const Executable *executable, int argc, char **argv) {
    RunOptions options = {.argument_count = argc > 1 ? (size_t)argc - 1 : 0,
                          .arguments = (const char *const *)argv + 1,
                          .output = stdout,
                          .errors = stderr,
                          .reads_stdin = true};
    return run_exit_status(executable_run(executable, options));
}
