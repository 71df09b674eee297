#include "cli/trial.h"

#include "cli/comparing.h"
#include "cli/optimizing.h"
#include "cli/pass.h"
#include "core/scope.h"

static void try_optimizer(Arena *arena, const Invocation *invocation, const Input *input,
                          ValidateOptions options, Judgement *judgement) {
    Optimized optimized = optimize(arena, input->program.term, optimizer_options(invocation));
    if (!optimized.term) {
        judge_unknown(judgement, optimized.failure);
        return;
    }
    options.stages = optimized.stages;
    judge(arena, judgement, input->program, (Program){.term = optimized.term}, options);
}

static void try_pass(Arena *arena, const Invocation *invocation, const Input *input,
                     ValidateOptions options, Judgement *judgement) {
    Pass pass = {option_text(invocation, &PASS_OPTION),
                 option_seconds(invocation, &TIMEOUT_OPTION, PASS_SECONDS)};
    // From a closed program, a stray word is nonsense and not a free variable.
    ReadOptions reading = input->reading;
    reading.allow_free = term_free_variables(arena, input->program.term).count > 0;

    PassResult result = pass_run(arena, pass, input->source->text, reading);
    judgement->error = result.error;
    if (!result.program.term || !judge(arena, judgement, input->program, result.program, options)) {
        judgement->ruling = RULING_PASS_FAILED;
    }
}

void trial_run(Arena *arena, const Invocation *invocation, ValidateOptions options,
               Judgement *judgement) {
    Input input;
    bool read = input_read(arena, invocation, judgement->left, (ReadOptions){.allow_free = true},
                           &input, &judgement->error);
    judgement->source = input.source;
    options.language = input.reading.language;
    if (!read) {
        judgement->ruling = RULING_BAD_INPUT;
    } else if (option_given(invocation, &PASS_OPTION)) {
        try_pass(arena, invocation, &input, options, judgement);
    } else {
        try_optimizer(arena, invocation, &input, options, judgement);
    }
}
