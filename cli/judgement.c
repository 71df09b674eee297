#include "cli/judgement.h"

#include "frontend/common_type.h"

const Option REQUIRE_PROOF_OPTION = {
    .name = "--require-proof",
    .help = "exit with status 3 on 'equal', which holds only within bounds",
};

const Option JSON_OPTION = {
    .name = "--json",
    .help = "print a JSON object for each comparison, on one line",
};

bool judge(Arena *arena, Judgement *judgement, Program left, Program right,
           ValidateOptions options) {
    if (!options.type &&
        !programs_common_type(arena, left, right, &options.type, &judgement->error)) {
        return false;
    }
    static const Ruling rulings[] = {
        [VERDICT_PROVED] = RULING_PROVED,
        [VERDICT_EQUAL] = RULING_EQUAL,
        [VERDICT_DIFFERENT] = RULING_DIFFERENT,
        [VERDICT_UNKNOWN] = RULING_UNKNOWN,
    };
    judgement->comparison = validate(arena, left.term, right.term, options);
    judgement->ruling = rulings[judgement->comparison.verdict];
    return true;
}

void judge_unknown(Judgement *judgement, const char *reason) {
    judgement->comparison = (Comparison){.verdict = VERDICT_UNKNOWN, .reason = reason};
    judgement->ruling = RULING_UNKNOWN;
}

bool judgement_is_error(const Judgement *judgement) {
    return judgement->ruling == RULING_PASS_FAILED || judgement->ruling == RULING_BAD_INPUT;
}

const char *judgement_verdict(const Judgement *judgement) {
    return judgement_is_error(judgement) ? "error" : verdict_text(judgement->comparison.verdict);
}

ExitStatus judgement_status(const Judgement *judgement) {
    static const ExitStatus statuses[] = {
        [RULING_PROVED] = STATUS_OK,          [RULING_EQUAL] = STATUS_OK,
        [RULING_DIFFERENT] = STATUS_FAILED,   [RULING_UNKNOWN] = STATUS_UNKNOWN,
        [RULING_PASS_FAILED] = STATUS_FAILED, [RULING_BAD_INPUT] = STATUS_BAD_INPUT,
    };
    bool falls_short = judgement->ruling == RULING_EQUAL && judgement->proof_required;
    return falls_short ? STATUS_UNKNOWN : statuses[judgement->ruling];
}
