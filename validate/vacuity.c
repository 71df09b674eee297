// A proof about programs that never return says nothing, and is usually a slip in the corpus.
#include "validate/validate.h"

enum { MOST_ARGUMENTS = 3, BASE_STEPS = 30000, STEPS_PER_NODE = 8, LARGEST_PROGRAM = 100000 };

bool validate_never_returns(Arena *arena, const Term *program, ValidateOptions options) {
    options.engine = ENGINE_PROOF;
    options.stages = (Stages){0};
    options.without_z3 = true;
    options.wrong = false;
    options.where_left_returns = false;
    options.steps = BASE_STEPS + STEPS_PER_NODE * (uint64_t)program->size;
    const Term *failure = term_wrong(arena, NO_SPAN, NULL);
    for (size_t i = 0; i <= MOST_ARGUMENTS && program->size <= LARGEST_PROGRAM; i++) {
        if (validate(arena, program, failure, options).verdict == VERDICT_PROVED) {
            return true;
        }
        failure = term_lambda(arena, NO_SPAN, variable_new(arena, "_"), failure);
    }
    return false;
}
