#include "cli/reports/reports.h"

#include "cli/reports/escape.h"
#include "validate/report.h"

// The place, if there is one, is in the pass's output: it goes after the verdict.
static void print_pass_failure(Text *text, const PairResult *result, bool colour) {
    const Diagnostic *error = &result->error;
    diagnostic_print(text, &(Diagnostic){.message = plain_summary(text->arena, result)}, colour);
    if (error->span.source) {
        span_print_excerpt(text, error->span, colour);
    }
    if (error->help) {
        text_format(text, "help: %s\n", error->help);
    }
}

static void print_details(Text *text, const PairResult *result, bool colour) {
    if (result->kind == RESULT_BAD_INPUT) {
        diagnostic_print(text, &result->error, colour);
    } else if (result->kind == RESULT_PASS_FAILED) {
        print_pass_failure(text, result, colour);
    } else {
        report_print(text, &result->comparison,
                     (ReportOptions){
                         {result->side_names[SIDE_LEFT], result->side_names[SIDE_RIGHT]}, colour});
    }
}

void plain_print(Text *text, const PairResult *result, bool colour) {
    if (result->kind != RESULT_BAD_INPUT) { // which names its file itself
        escape_print(text, ESCAPE_LINE, result->left);
        text_add(text, ": ");
    }
    print_details(text, result, colour);
}

const char *plain_summary(Arena *arena, const PairResult *result) {
    if (!result_is_error(result)) {
        return report_summary(arena, &result->comparison, result->side_names);
    }
    Text text = {.arena = arena};
    text_add(&text, result->error.message);
    if (result->error.span.source) {
        Position position = span_position(result->error.span);
        text_format(&text, " (line %zu, column %zu)", position.line, position.column);
    }
    return text_string(&text);
}

const char *plain_warning(const PairResult *result) {
    return result->is_vacuous ? "the proof is empty, since neither side ever returns" : NULL;
}

const char *plain_details(Arena *arena, const PairResult *result) {
    Text text = {.arena = arena};
    print_details(&text, result, false);
    return arena_string(arena, text.bytes, text.length - 1);
}

void plain_print_totals(Text *text, const size_t counts[RESULT_COUNT], const char *noun) {
    static const char *const labels[] = {
        [RESULT_PROVED] = "proved",
        [RESULT_EQUAL] = "equal",
        [RESULT_DIFFERENT] = "different",
        [RESULT_UNKNOWN] = "unknown",
        [RESULT_PASS_FAILED] = "with an error in the pass",
        [RESULT_BAD_INPUT] = "with an error in the input",
    };
    size_t total = 0;
    for (size_t kind = 0; kind < RESULT_COUNT; kind++) {
        total += counts[kind];
    }
    text_format(text, "%zu %s%s", total, noun, total == 1 ? "" : "s");
    const char *separator = ": ";
    for (size_t kind = 0; kind < RESULT_COUNT; kind++) {
        if (counts[kind]) {
            text_format(text, "%s%zu %s", separator, counts[kind], labels[kind]);
            separator = ", ";
        }
    }
    text_add_char(text, '\n');
}
