// What `equiv` or `validate` concluded about one pair of programs.
#pragma once

#include "cli/usage/command.h"
#include "frontend/read.h"
#include "validate/validate.h"

extern const Option REQUIRE_PROOF_OPTION, JSON_OPTION;

// In the order of a summary.
typedef enum {
    RESULT_PROVED,
    RESULT_EQUAL,
    RESULT_DIFFERENT,
    RESULT_UNKNOWN,
    RESULT_PASS_FAILED,
    RESULT_BAD_INPUT,
    RESULT_COUNT,
} ResultKind;

typedef struct {
    const char *left, *right; // the programs' names
    const Source *source;     // of the left one, if it could be read
    ResultKind kind;
    Comparison comparison; // for the four verdicts
    Diagnostic error;      // for the other two kinds
    bool proof_required;
    double seconds;
} PairResult;

// Two typed programs are compared at their type, unless the options name one. If their types
// differ, this sets only the error, and returns false.
bool result_compare(Arena *arena, PairResult *result, Program left, Program right,
                    ValidateOptions options);

// When there is nothing to compare, for want of a budget.
void result_set_unknown(PairResult *result, const char *reason);

bool result_is_error(const PairResult *result);
const char *result_verdict(const PairResult *result); // "proved" … "error"
ExitStatus result_status(const PairResult *result);
