// elam denote: prints a program's meaning within bounds.
#include "cli/checking/comparing.h"
#include "cli/input.h"
#include "cli/meaning.h"

static ExitStatus print_meaning(const Invocation *invocation) {
    ValidateOptions bounds;
    Model model = MODEL_TABLES;
    if (!comparison_options(invocation, &bounds) || !meaning_model(invocation, &model)) {
        return STATUS_BAD_INPUT;
    }
    const Term *term = meaning_program(invocation, 0);
    return term ? meaning_print(invocation->arena, term, model, bounds) : STATUS_BAD_INPUT;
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
        "given, depth and width grow while the table stays small.",
    .example = "elam denote --ints 0..5 examples/factorial.lam\n"
               "elam denote --model types examples/factorial.lam",
    .options = {&MODEL_OPTION, &WRONG_OPTION, BOUND_OPTIONS, INPUT_OPTIONS},
    .run = print_meaning,
};
