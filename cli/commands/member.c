// elam member: decides whether an element is in the meaning of a program, or of a type.
#include "cli/checking/comparing.h"
#include "cli/input.h"
#include "cli/meaning.h"
#include "cli/system/console.h"
#include "paper/derivation.h"
#include "paper/type_meaning.h"

enum { EXPLAIN_TEXT, EXPLAIN_DOT };

static const Option EXPLAIN_OPTION = {
    "--explain", OPTION_CHOICE, "text|dot", .value_optional = true,
    .help = "after yes, print the derivation as a tree; or in its place, for Graphviz"};

static const Option MEMBER_TYPE_OPTION = {
    "--type", OPTION_TEXT, "TYPE",
    .help = "ask about the meaning of this System F type, in place of a program's"};

static ExitStatus in_type(const Invocation *invocation, const Element *element, const char *text) {
    Diagnostic error = {0};
    const Type *type = read_type_text(invocation->arena, MEMBER_TYPE_OPTION.name, text, &error);
    if (!type) {
        return meaning_refuse(&error);
    }
    if (type->describes_data) {
        return meaning_refuse(&(Diagnostic){
            .message =
                "this is not a System F type: only a comparison's --type can describe data"});
    }
    uint64_t fuel = option_number(invocation, &FUEL_OPTION, 0);
    ExitStatus status = meaning_answer(type_member(element, type, (TypeEnvironment){0}, fuel));
    if (status == STATUS_UNKNOWN) {
        print_note("out of fuel; raise --fuel");
    }
    return status;
}

static ExitStatus explain(const Invocation *invocation, const Element *element, const Term *term,
                          MemberOptions options, Model model) {
    DerivationStyle style = {option_choice(invocation, &EXPLAIN_OPTION, 0) == EXPLAIN_DOT,
                             model == MODEL_TYPES};
    const Derivation *derivation = derive(invocation->arena, element, term, options);
    if (!derivation) {
        meaning_answer(MEMBER_YES);
        print_note("the derivation is not shown, as it has more than %d steps",
                   DERIVATION_MAX_SIZE);
        return STATUS_OK;
    }
    if (!derivation_check(derivation, term, element)) {
        print_error("the derivation breaks the typing rules; this is a fault in elam");
        return meaning_answer(MEMBER_UNKNOWN);
    }
    Text text = {.arena = invocation->arena};
    text_add(&text, style.dot ? "// yes\n" : "yes\n");
    derivation_print(&text, derivation, style);
    print_result_text(&text);
    return STATUS_OK;
}

static ExitStatus in_program(const Invocation *invocation, const Element *element, Model model) {
    const Term *closed = meaning_program(invocation, 1);
    if (!closed) {
        return STATUS_BAD_INPUT;
    }
    Diagnostic error = {0};
    const Term *term = model_program(invocation->arena, model, closed, &error);
    if (!term) {
        return meaning_refuse(&error);
    }
    MemberOptions options = {.fuel = option_number(invocation, &FUEL_OPTION, 0),
                             .wrong = option_given(invocation, &WRONG_OPTION)};
    Membership found = member(element, term, options);
    if (found.answer == MEMBER_YES && option_given(invocation, &EXPLAIN_OPTION)) {
        return explain(invocation, element, term, options, model);
    }
    ExitStatus status = meaning_answer(found.answer);
    if (found.answer == MEMBER_UNKNOWN) {
        print_note("%s after %ju steps", found.reason, (uintmax_t)found.steps);
    }
    return status;
}

// What is wrong with the combination of operands and options, or NULL.
static const char *misuse(const Invocation *invocation, Model model) {
    bool typed = option_given(invocation, &MEMBER_TYPE_OPTION);
    if (typed == (invocation->operands.count == 2)) {
        return "member needs an element, and either a file or --type";
    }
    if (model_takes_sets(model) && typed) {
        return "--type needs the model 'tables' or 'types'";
    }
    if (option_given(invocation, &EXPLAIN_OPTION) && (typed || model_takes_sets(model))) {
        return "--explain needs a file, and the model 'tables' or 'types'";
    }
    return NULL;
}

static ExitStatus decide(const Invocation *invocation) {
    Model model = MODEL_TABLES;
    if (!meaning_model(invocation, &model)) {
        return STATUS_BAD_INPUT;
    }
    const char *problem = misuse(invocation, model);
    if (problem) {
        return usage_error(invocation, "%s", problem);
    }
    Diagnostic error = {0};
    const Source *source = meaning_operand(invocation, 0, "element", &error);
    const Element *element = source ? model_read(invocation->arena, model, source, &error) : NULL;
    if (!element) {
        return meaning_refuse(&error);
    }
    const char *type = option_text(invocation, &MEMBER_TYPE_OPTION);
    return type ? in_type(invocation, element, type) : in_program(invocation, element, model);
}

const Command MEMBER_COMMAND = {
    .name = "member",
    .operands = "ELEMENT [FILE]",
    .least_operands = 1,
    .most_operands = 2,
    .summary = "decide whether an element is in a program's meaning",
    .description =
        "Prints yes, no or unknown, with status 0, 1 or 3. Yes and no are exact, and running out "
        "of fuel gives unknown. A program with free variables is a function of them, in "
        "alphabetical order.\n"
        "An element is an integer, an atom 'a, a tuple (1, 2), a table {3 -> 4, 0 -> 1}, a thunk "
        "thunk{1}, or wrong. In the models types and coppo it is a type such as (3 -> 4) & top; in "
        "plotkin, {3} -> {4}; in engeler, {3} -> 4.",
    .example = "elam member '{3 -> 6, 4 -> 24}' examples/factorial.lam\n"
               "elam member --explain '{1 -> 1}' examples/factorial.lam\n"
               "elam member 'thunk{{1 -> 1}}' --type 'forall a. a -> a'",
    .options = {&MODEL_OPTION, &WRONG_OPTION, &EXPLAIN_OPTION, &MEMBER_TYPE_OPTION, &FUEL_OPTION,
                INPUT_OPTIONS},
    .run = decide,
};
