#include "cli/checking/pass.h"

#include <string.h>

const Option PASS_OPTION = {
    "--pass", OPTION_TEXT, "CMD",
    .help = "stand in for the optimizer: a shell command that reads a program on standard input "
            "and writes the optimized one on standard output"};

enum { QUOTED_LINES = 12 };

static size_t start_of_last_lines(const Text *text) {
    size_t start = text->length - 1;
    for (size_t lines = 0; start > 0; start--) {
        if (text->bytes[start - 1] == '\n' && ++lines == QUOTED_LINES) {
            break;
        }
    }
    return start;
}

// Indented, and without the control characters that could garble a report.
static const char *quote_errors(Arena *arena, const Text *errors) {
    if (!errors->length) {
        return NULL;
    }
    Text quote = {.arena = arena};
    text_add(&quote, "see what it wrote to standard error:");
    for (size_t i = start_of_last_lines(errors); i < errors->length; i++) {
        if (i == 0 || errors->bytes[i - 1] == '\n') {
            text_add(&quote, "\n  | ");
        }
        unsigned char byte = (unsigned char)errors->bytes[i];
        if (byte >= ' ' || byte == '\t') {
            text_add_char(&quote, (char)byte);
        }
    }
    return text_string(&quote);
}

static bool is_blank(const Text *text) {
    return strspn(text_string(text), " \t\r\n") == text->length;
}

static void read_output(Arena *arena, PassResult *result, ReadOptions reading) {
    const Text *output = &result->process.output;
    Diagnostic *error = &result->error;
    result->source = source_decode(arena, "<output>", text_string(output), output->length, error);
    if (!result->source || !read_program(arena, result->source, reading, &result->program, error)) {
        result->program = (Program){0};
        error->message =
            format_string(arena, "the pass printed no valid program: %s", error->message);
    }
}

PassResult pass_run(Arena *arena, Pass pass, const char *text, ReadOptions reading) {
    PassResult result = {.process =
                             process_run(arena, pass.command, pass.path, text, pass.seconds)};
    const Process *process = &result.process;
    if (!process_succeeded(process)) {
        result.error.message =
            format_string(arena, "the pass %s", process_end_text(arena, process, pass.seconds));
    } else if (is_blank(&process->output)) {
        result.error.message = "the pass printed nothing";
    } else {
        read_output(arena, &result, reading);
    }
    if (!result.program.term && !result.error.help) {
        result.error.help = quote_errors(arena, &process->errors);
    }
    return result;
}
