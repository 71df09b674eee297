#include "cli/meaning.h"

#include <string.h>

#include "cli/checking/comparing.h"
#include "cli/input.h"
#include "cli/system/console.h"
#include "paper/denote.h"
#include "validate/closing.h"

const Option MODEL_OPTION = {"--model", OPTION_CHOICE, "MODEL", .choices = model_name,
                             .help = "the model, by default the first of these"};

bool meaning_model(const Invocation *invocation, Model *model) {
    *model = (Model)option_choice(invocation, &MODEL_OPTION, MODEL_TABLES);
    if (*model != MODEL_TABLES && option_given(invocation, &WRONG_OPTION)) {
        usage_error(invocation, "the model '%s' has no element 'wrong'; drop --wrong",
                    model_name(*model));
        return false;
    }
    return true;
}

const Source *meaning_operand(const Invocation *invocation, size_t index, const char *name,
                              Diagnostic *error) {
    const char *text = invocation->operands.items[index];
    return strcmp(text, "-") == 0
               ? source_load(invocation->arena, text, error)
               : source_decode(invocation->arena, name, text, strlen(text), error);
}

const Term *meaning_program(const Invocation *invocation, size_t index) {
    Input input;
    if (!input_load(invocation, invocation->operands.items[index],
                    (ReadOptions){.allow_free = true}, &input)) {
        return NULL;
    }
    const Term *term = input.program.term;
    return close_programs(invocation->arena, term, term, input.reading.language).programs[0];
}

ExitStatus meaning_print(Arena *arena, const Term *term, Model model, ValidateOptions bounds) {
    DenoteOptions options = {
        .model = model,
        .wrong = bounds.wrong,
        .ints_given = bounds.ints_given,
        .ints_low = bounds.ints_low,
        .ints_high = bounds.ints_high,
        .depth_given = bounds.depth.given,
        .depth = bounds.depth.value,
        .width_given = bounds.width.given,
        .width = bounds.width.value,
        .fuel = bounds.fuel,
        .interrupt = bounds.interrupt,
    };
    Denotation denotation = denote(arena, term, options);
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

ExitStatus meaning_answer(MemberAnswer answer) {
    static const ExitStatus statuses[] = {
        [MEMBER_NO] = STATUS_FAILED, [MEMBER_YES] = STATUS_OK, [MEMBER_UNKNOWN] = STATUS_UNKNOWN};
    print_result("%s\n", member_answer_text(answer));
    flush_results();
    return statuses[answer];
}

ExitStatus meaning_refuse(const Diagnostic *error) {
    print_diagnostic(error);
    return STATUS_BAD_INPUT;
}
