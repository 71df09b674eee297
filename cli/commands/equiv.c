// elam equiv: compares the meanings of two programs.
#include <string.h>

#include "cli/checking/comparing.h"
#include "cli/checking/samples.h"
#include "cli/checking/trial.h"
#include "cli/input.h"
#include "cli/reports/reports.h"
#include "cli/system/console.h"
#include "cli/system/output.h"
#include "validate/report.h"

static void print_pair(const Invocation *invocation, const PairResult *result) {
    Text text = {.arena = invocation->arena};
    if (option_given(invocation, &JSON_OPTION)) {
        json_print(&text, result);
    } else {
        ReportOptions options = {{"left", "right"}, console_has_colour(stdout)};
        report_print(&text, &result->comparison, options);
    }
    print_result("%s", text_string(&text));
    if (plain_warning(result)) {
        print_warning("%s", plain_warning(result));
    }
}

static bool write_page(Arena *arena, const PairResult *result, Output *output) {
    const char *row = html_row(arena, result);
    Text page = {.arena = arena};
    html_print(&page, format_string(arena, "compared %s with %s", result->left, result->right), 1,
               &row, &result->kind);
    return output_commit_text(output, &page);
}

static ExitStatus run(const Invocation *invocation) {
    static const char *const side_names[] = {"left", "right"};
    Arena *arena = invocation->arena;
    CorpusItem item = {invocation->operands.items[SIDE_LEFT],
                       invocation->operands.items[SIDE_RIGHT], NULL, side_names};
    if (strcmp(item.left, "-") == 0 && strcmp(item.right, "-") == 0) {
        return usage_error(invocation, "only one program can come from standard input");
    }
    const char *page = option_text(invocation, &HTML_OPTION);
    ValidateOptions options;
    Output output;
    if (!comparison_options(invocation, &options) ||
        !samples_read(invocation, language_of_path(item.left) ? item.left : item.right, &options) ||
        !output_spares(page, item.left) || !output_spares(page, item.right) ||
        (page && !output_begin(arena, page, &output))) {
        return STATUS_BAD_INPUT;
    }
    PairResult result = trial_start(arena, invocation, item);
    trial_run(arena, invocation, item, options, &result);
    if (result_is_error(&result)) {
        print_diagnostic(&result.error);
        if (page) {
            output_abandon(&output);
        }
        return STATUS_BAD_INPUT;
    }
    print_pair(invocation, &result);
    return page && !write_page(arena, &result, &output) ? STATUS_BAD_INPUT : result_status(&result);
}

const Command EQUIV_COMMAND = {
    .name = "equiv",
    .operands = "A B",
    .least_operands = 2,
    .most_operands = 2,
    .summary = "compare the meanings of two programs",
    .description =
        "Compares two programs as functions of their free variables. The verdict is 'proved' for "
        "all inputs, 'equal' within the reported bounds, 'different' with a witness and, where "
        "there is one, a small program that tells the two apart, or 'unknown'.",
    .example = "elam equiv tests/pairs/halve.left.lam tests/pairs/halve.right.lam",
    .options = {COMPARISON_OPTIONS, &SAMPLES_OPTION, &REQUIRE_PROOF_OPTION, &JSON_OPTION,
                &HTML_OPTION, INPUT_OPTIONS, &PLUTUS_OPTION},
    .run = run,
};
