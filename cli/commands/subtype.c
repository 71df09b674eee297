// elam subtype: decides either subtyping relation on intersection types.
#include "cli/meaning.h"
#include "paper/intersection.h"

enum { RULES_TYPES, RULES_COPPO };

static const Option RULES_OPTION = {
    "--model", OPTION_CHOICE, "types|coppo",
    .help = "the rules of the paper's Figure 5 (the default), or the wider ones of Figure 3"};

static ExitStatus compare_types(const Invocation *invocation) {
    bool coppo = option_choice(invocation, &RULES_OPTION, RULES_TYPES) == RULES_COPPO;
    const Intersection *types[2];
    for (size_t i = 0; i < LENGTH(types); i++) {
        Diagnostic error = {0};
        const Source *source = meaning_operand(invocation, i, i == 0 ? "A" : "B", &error);
        types[i] = source ? intersection_read(invocation->arena, source, coppo, &error) : NULL;
        if (!types[i]) {
            return meaning_refuse(&error);
        }
    }
    bool holds = (coppo ? subtype_coppo : subtype)(types[0], types[1]);
    return meaning_answer(holds ? MEMBER_YES : MEMBER_NO);
}

const Command SUBTYPE_COMMAND = {
    .name = "subtype",
    .operands = "A B",
    .least_operands = 2,
    .most_operands = 2,
    .summary = "decide whether one intersection type is a subtype of another",
    .description = "Prints yes with status 0 if A <: B, and otherwise no with status 1. A type is "
                   "an integer, top, A -> B or A & B.",
    .example = "elam subtype '(3 -> 4) & (0 -> 1)' '0 -> 1'\n"
               "elam subtype --model coppo 'top -> 1' '(0 -> 0) -> 1'",
    .options = {&RULES_OPTION},
    .run = compare_types,
};
