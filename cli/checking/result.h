// What `equiv` or `validate` concluded about one pair of programs.
#pragma once

#include "cli/usage/command.h"
#include "frontend/read.h"
#include "validate/validate.h"

extern const Option REQUIRE_PROOF_OPTION, JSON_OPTION, HTML_OPTION;

// ORDERED: as a summary lists them.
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
    const char *left, *right;      // the programs' names
    const char *const *side_names; // what a report calls the two
    const Source *sources[2];      // their texts, where there are any
    const Term *terms[2];          // once they have been compared
    ResultKind kind;
    Comparison comparison; // for the four verdicts
    Diagnostic error;      // for the other two kinds
    bool is_unchanged;     // the two are one program, but for names and layout
    bool is_vacuous;       // they were proved the same because neither ever returns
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
