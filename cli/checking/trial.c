#include "cli/checking/trial.h"

#include <string.h>

#include "cli/checking/comparing.h"
#include "cli/checking/pass.h"
#include "cli/optimizing.h"
#include "core/scope.h"

static void try_optimizer(Arena *arena, const Invocation *invocation, const Input *input,
                          ValidateOptions options, PairResult *result) {
    Optimized optimized = optimize(arena, input->program.term, optimizer_options(invocation));
    if (!optimized.term) {
        result_set_unknown(result, optimized.failure);
        return;
    }
    options.stages = optimized.stages;
    result_compare(arena, result, input->program,
                   (Program){.term = optimized.term, .io = input->program.io}, options);
}

static void try_pass(Arena *arena, const Invocation *invocation, const Input *input,
                     ValidateOptions options, PairResult *result) {
    Pass pass = {option_text(invocation, &PASS_OPTION),
                 option_seconds(invocation, &TIMEOUT_OPTION, PASS_SECONDS),
                 strcmp(result->left, "-") == 0 ? NULL : result->left};
    // From a closed program, a stray word is nonsense and not a free variable.
    ReadOptions reading = input->reading;
    reading.path = input->source->name;
    reading.variant = input->program.variant;
    reading.allow_free = term_free_variables(arena, input->program.term).count > 0;

    PassResult output = pass_run(arena, pass, input->source->text, reading);
    result->error = output.error;
    result->sources[SIDE_RIGHT] = output.source;
    if (!output.program.term ||
        !result_compare(arena, result, input->program, output.program, options)) {
        result->kind = RESULT_PASS_FAILED;
    }
}

// A program without a telling extension, such as standard input, is in its partner's language.
static bool read_side(Arena *arena, const Invocation *invocation, CorpusItem item, Side side,
                      Input *input, PairResult *result) {
    const char *paths[] = {item.left, item.right}, *partner = paths[1 - side];
    ReadOptions reading = {.language = partner ? language_of_path(partner) : NULL,
                           .allow_free = true};
    bool read = input_read(arena, invocation, paths[side], reading, input, &result->error);
    result->sources[side] = input->source;
    return read;
}

// A file that names no variant of its language is in its partner's.
static Program in_variant_of(Arena *arena, const Input *input, const Input *partner) {
    Program program = input->program;
    if (!program.variant && partner->program.variant) {
        ReadOptions reading = input->reading;
        reading.variant = partner->program.variant;
        read_program(arena, input->source, reading, &program, &(Diagnostic){0});
    }
    return program;
}

static void try_pair(Arena *arena, const Invocation *invocation, CorpusItem item, const Input *left,
                     ValidateOptions options, PairResult *result) {
    Input right;
    if (!read_side(arena, invocation, item, SIDE_RIGHT, &right, result)) {
        return;
    }
    options.language = language_in_common(left->reading.language, right.reading.language);
    if (!result_compare(arena, result, in_variant_of(arena, left, &right),
                        in_variant_of(arena, &right, left), options)) {
        result->error.message = format_string(arena, "%s: %s", item.left, result->error.message);
        result->error.help = "--type names the type at which to compare them";
    }
}

PairResult trial_start(Arena *arena, const Invocation *invocation, CorpusItem item) {
    return (PairResult){
        .left = item.left,
        .right = item.right ? item.right : format_string(arena, "%s (optimized)", item.left),
        .side_names = item.side_names,
        .kind = RESULT_BAD_INPUT,
        .proof_required = option_given(invocation, &REQUIRE_PROOF_OPTION),
    };
}

void trial_run(Arena *arena, const Invocation *invocation, CorpusItem item, ValidateOptions options,
               PairResult *result) {
    if (item.missing) {
        result->error.message =
            format_string(arena, "%s has no partner: %s is missing",
                          item.missing == item.left ? item.right : item.left, item.missing);
        return;
    }
    Input input;
    if (!read_side(arena, invocation, item, SIDE_LEFT, &input, result)) {
        return;
    }
    options.language = input.reading.language;
    if (item.right) {
        try_pair(arena, invocation, item, &input, options, result);
    } else if (option_given(invocation, &PASS_OPTION)) {
        try_pass(arena, invocation, &input, options, result);
    } else {
        try_optimizer(arena, invocation, &input, options, result);
    }
}
