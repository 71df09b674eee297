// What `equiv` or `validate` concluded about one pair of programs.
#pragma once

#include "cli/usage/command.h"
#include "frontend/read.h"
#include "validate/validate.h"

extern const Option REQUIRE_PROOF_OPTION, JSON_OPTION;

// In the order of a summary.
typedef enum {
    RULING_PROVED,
    RULING_EQUAL,
    RULING_DIFFERENT,
    RULING_UNKNOWN,
    RULING_PASS_FAILED,
    RULING_BAD_INPUT,
    RULING_COUNT,
} Ruling;

typedef struct {
    const char *left, *right; // the programs' names
    const Source *source;     // of the left one, if it could be read
    Ruling ruling;
    Comparison comparison; // for the four verdicts
    Diagnostic error;      // for the other two rulings
    bool proof_required;
    double seconds;
} Judgement;

// Two typed programs are compared at their type, unless the options name one. If their types
// differ, this sets only the error, and returns false.
bool judge(Arena *arena, Judgement *judgement, Program left, Program right,
           ValidateOptions options);

// When there is nothing to compare, for want of a budget.
void judge_unknown(Judgement *judgement, const char *reason);

bool judgement_is_error(const Judgement *judgement);
const char *judgement_verdict(const Judgement *judgement); // "proved" … "error"
ExitStatus judgement_status(const Judgement *judgement);
