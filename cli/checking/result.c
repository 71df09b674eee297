#include "cli/checking/result.h"

#include "core/scope.h"

const Option REQUIRE_PROOF_OPTION = {
    "--require-proof", .help = "exit with status 3 on 'equal', which holds only within bounds"};

const Option JSON_OPTION = {"--json",
                            .help = "print a JSON object for each comparison, on one line"};

const Option HTML_OPTION = {
    "--html", OPTION_PATH, "FILE",
    .help = "also write the results as one web page, with the programs side by side"};

bool result_compare(Arena *arena, PairResult *result, Program left, Program right,
                    ValidateOptions options) {
    if (!options.type && !programs_common_type(arena, left, right, &options.type, &result->error)) {
        return false;
    }
    static const ResultKind kinds[] = {
        [VERDICT_PROVED] = RESULT_PROVED,
        [VERDICT_EQUAL] = RESULT_EQUAL,
        [VERDICT_DIFFERENT] = RESULT_DIFFERENT,
        [VERDICT_UNKNOWN] = RESULT_UNKNOWN,
    };
    result->comparison = validate_programs(arena, left, right, options);
    result->kind = kinds[result->comparison.verdict];
    result->terms[SIDE_LEFT] = left.term;
    result->terms[SIDE_RIGHT] = right.term;
    result->is_unchanged = term_equal(left.term, right.term);
    result->is_vacuous =
        result->kind == RESULT_PROVED && validate_never_returns(arena, left.term, options);
    return true;
}

void result_set_unknown(PairResult *result, const char *reason) {
    result->comparison = (Comparison){.verdict = VERDICT_UNKNOWN, .reason = reason};
    result->kind = RESULT_UNKNOWN;
}

bool result_is_error(const PairResult *result) {
    return result->kind == RESULT_PASS_FAILED || result->kind == RESULT_BAD_INPUT;
}

const char *result_verdict(const PairResult *result) {
    return result_is_error(result) ? "error" : verdict_text(result->comparison.verdict);
}

ExitStatus result_status(const PairResult *result) {
    static const ExitStatus statuses[] = {
        [RESULT_PROVED] = STATUS_OK,          [RESULT_EQUAL] = STATUS_OK,
        [RESULT_DIFFERENT] = STATUS_FAILED,   [RESULT_UNKNOWN] = STATUS_UNKNOWN,
        [RESULT_PASS_FAILED] = STATUS_FAILED, [RESULT_BAD_INPUT] = STATUS_BAD_INPUT,
    };
    bool falls_short = result->kind == RESULT_EQUAL && result->proof_required;
    return falls_short ? STATUS_UNKNOWN : statuses[result->kind];
}
