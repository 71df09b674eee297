// elam denote: prints a program's meaning within bounds.
#include "semantics/denote.h"
#include "cli/comparing.h"
#include "cli/console.h"
#include "cli/input.h"
#include "cli/meaning.h"

static bool read_options(const Invocation *invocation, DenoteOptions *options) {
    ValidateOptions bounds;
    if (!comparison_options(invocation, &bounds)) {
        return false;
    }
    *options = (DenoteOptions){
        .wrong = bounds.wrong,
        .ints_given = bounds.ints_given,
        .ints_low = bounds.ints_low,
        .ints_high = bounds.ints_high,
        .depth_given = bounds.depth.given,
        .depth = bounds.depth.value,
        .width_given = bounds.width.given,
        .width = bounds.width.value,
        .fuel = bounds.fuel,
    };
    return meaning_model(invocation, &options->model);
}

static ExitStatus print_meaning(const Invocation *invocation) {
    DenoteOptions options;
    const Term *term = read_options(invocation, &options) ? meaning_program(invocation, 0) : NULL;
    if (!term) {
        return STATUS_BAD_INPUT;
    }
    Denotation denotation = denote(invocation->arena, term, options);
    if (denotation.text) {
        print_result("%s", denotation.text);
        flush_results();
    }
    if (denotation.bounds) {
        print_note("%s", denotation.bounds);
    }
    if (denotation.status == DENOTE_DONE) {
        return STATUS_OK;
    }
    print_diagnostic(&denotation.error);
    return denotation.status == DENOTE_REFUSED ? STATUS_BAD_INPUT : STATUS_UNKNOWN;
}

const Command DENOTE_COMMAND = {
    .name = "denote",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = "print a program's meaning within bounds",
    .description =
        "Prints the largest elements of the meaning, or ∅ if it has none. A function is its "
        "table, in rows. A row is left out when a smaller input already gives its output.\n"
        "The bounds limit the inputs that are tried, and a note states them. Unless they are "
        "given, "
        "depth and width grow while the table stays small.",
    .example = "elam denote --ints 0..5 examples/factorial.lam\n"
               "elam denote --model types examples/factorial.lam",
    .options = {&MODEL_OPTION, &WRONG_OPTION, BOUND_OPTIONS, INPUT_OPTIONS},
    .run = print_meaning,
};
