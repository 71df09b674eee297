#include "cli/trial.h"

#include "cli/comparing.h"
#include "cli/optimizing.h"
#include "cli/pass.h"
#include "core/scope.h"

static void try_optimizer(Arena *arena, const Invocation *invocation, const Input *input,
                          ValidateOptions options, PairResult *result) {
    Optimized optimized = optimize(arena, input->program.term, optimizer_options(invocation));
    if (!optimized.term) {
        result_set_unknown(result, optimized.failure);
        return;
    }
    options.stages = optimized.stages;
    result_compare(arena, result, input->program, (Program){.term = optimized.term}, options);
}

static void try_pass(Arena *arena, const Invocation *invocation, const Input *input,
                     ValidateOptions options, PairResult *result) {
    Pass pass = {option_text(invocation, &PASS_OPTION),
                 option_seconds(invocation, &TIMEOUT_OPTION, PASS_SECONDS)};
    // From a closed program, a stray word is nonsense and not a free variable.
    ReadOptions reading = input->reading;
    reading.allow_free = term_free_variables(arena, input->program.term).count > 0;

    PassResult output = pass_run(arena, pass, input->source->text, reading);
    result->error = output.error;
    if (!output.program.term ||
        !result_compare(arena, result, input->program, output.program, options)) {
        result->kind = RESULT_PASS_FAILED;
    }
}

void trial_run(Arena *arena, const Invocation *invocation, ValidateOptions options,
               PairResult *result) {
    Input input;
    bool read = input_read(arena, invocation, result->left, (ReadOptions){.allow_free = true},
                           &input, &result->error);
    result->source = input.source;
    options.language = input.reading.language;
    if (!read) {
        result->kind = RESULT_BAD_INPUT;
    } else if (option_given(invocation, &PASS_OPTION)) {
        try_pass(arena, invocation, &input, options, result);
    } else {
        try_optimizer(arena, invocation, &input, options, result);
    }
}
