// elam equiv: compares the meanings of two programs.
#include <string.h>

#include "cli/comparing.h"
#include "cli/input.h"
#include "cli/reports/reports.h"
#include "cli/system/console.h"
#include "frontend/read.h"
#include "validate/report.h"

// A program without a telling extension, such as standard input, is in the other's language.
static bool load_side(const Invocation *invocation, Side side, Input *input) {
    ReadOptions reading = {.allow_free = true};
    reading.language = language_of_path(invocation->operands.items[1 - side]);
    return input_load(invocation, invocation->operands.items[side], reading, input);
}

static void print_pair(const Invocation *invocation, const PairResult *result) {
    Text text = {.arena = invocation->arena};
    if (option_given(invocation, &JSON_OPTION)) {
        json_print(&text, result);
    } else {
        ReportOptions options = {{"left", "right"}, console_has_colour(stdout)};
        report_print(&text, &result->comparison, options);
    }
    print_result_text(&text);
}

static ExitStatus run(const Invocation *invocation) {
    const char *const *paths = invocation->operands.items;
    if (strcmp(paths[SIDE_LEFT], "-") == 0 && strcmp(paths[SIDE_RIGHT], "-") == 0) {
        return usage_error(invocation, "only one program can come from standard input");
    }
    ValidateOptions options;
    Input left, right;
    if (!comparison_options(invocation, &options) || !load_side(invocation, SIDE_LEFT, &left) ||
        !load_side(invocation, SIDE_RIGHT, &right)) {
        return STATUS_BAD_INPUT;
    }
    // A .lam program can be given any value, so a mixed pair is compared on all.
    bool alike = left.reading.language == right.reading.language;
    options.language = alike ? left.reading.language : &LANGUAGE_LAM;

    PairResult result = {.left = paths[SIDE_LEFT],
                         .right = paths[SIDE_RIGHT],
                         .proof_required = option_given(invocation, &REQUIRE_PROOF_OPTION)};
    if (!result_compare(invocation->arena, &result, left.program, right.program, options)) {
        result.error.help = "--type names the type at which to compare them";
        print_diagnostic(&result.error);
        return STATUS_BAD_INPUT;
    }
    print_pair(invocation, &result);
    return result_status(&result);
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
    .options = {COMPARISON_OPTIONS, &REQUIRE_PROOF_OPTION, &JSON_OPTION, INPUT_OPTIONS},
    .run = run,
};
