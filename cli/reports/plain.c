#include "cli/reports/reports.h"

#include "cli/reports/escape.h"
#include "validate/report.h"

// The place, if there is one, is in the pass's output: it goes after the verdict.
static void print_pass_failure(Text *text, const Judgement *judgement, bool colour) {
    const Diagnostic *error = &judgement->error;
    diagnostic_print(text, &(Diagnostic){.message = plain_summary(text->arena, judgement)}, colour);
    if (error->span.source) {
        span_print_excerpt(text, error->span, colour);
    }
    if (error->help) {
        text_format(text, "help: %s\n", error->help);
    }
}

static void print_details(Text *text, const Judgement *judgement, bool colour) {
    if (judgement->ruling == RULING_BAD_INPUT) {
        diagnostic_print(text, &judgement->error, colour);
    } else if (judgement->ruling == RULING_PASS_FAILED) {
        print_pass_failure(text, judgement, colour);
    } else {
        report_print(text, &judgement->comparison, (ReportOptions){{"input", "output"}, colour});
    }
}

void plain_print(Text *text, const Judgement *judgement, bool colour) {
    if (judgement->ruling != RULING_BAD_INPUT) { // which names its file itself
        escape_print(text, ESCAPE_LINE, judgement->left);
        text_add(text, ": ");
    }
    print_details(text, judgement, colour);
}

const char *plain_summary(Arena *arena, const Judgement *judgement) {
    if (!judgement_is_error(judgement)) {
        return report_summary(arena, &judgement->comparison);
    }
    Text text = {.arena = arena};
    text_add(&text, judgement->error.message);
    if (judgement->error.span.source) {
        Position position = span_position(judgement->error.span);
        text_format(&text, " (line %zu, column %zu)", position.line, position.column);
    }
    return text_string(&text);
}

const char *plain_details(Arena *arena, const Judgement *judgement) {
    Text text = {.arena = arena};
    print_details(&text, judgement, false);
    return arena_string(arena, text.bytes, text.length - 1);
}

void plain_print_totals(Text *text, const size_t counts[RULING_COUNT]) {
    static const char *const labels[] = {
        [RULING_PROVED] = "proved",
        [RULING_EQUAL] = "equal",
        [RULING_DIFFERENT] = "different",
        [RULING_UNKNOWN] = "unknown",
        [RULING_PASS_FAILED] = "with an error in the pass",
        [RULING_BAD_INPUT] = "with an error in the input",
    };
    size_t total = 0;
    for (size_t ruling = 0; ruling < RULING_COUNT; ruling++) {
        total += counts[ruling];
    }
    text_format(text, "%zu program%s", total, total == 1 ? "" : "s");
    const char *separator = ": ";
    for (size_t ruling = 0; ruling < RULING_COUNT; ruling++) {
        if (counts[ruling]) {
            text_format(text, "%s%zu %s", separator, counts[ruling], labels[ruling]);
            separator = ", ";
        }
    }
    text_add_char(text, '\n');
}
