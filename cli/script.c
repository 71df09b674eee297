#include "cli/script.h"

#include <string.h>

#include "cli/input.h"
#include "cli/system/console.h"
#include "frontend/uplc/uplc.h"

const Option ARG_OPTION = {
    "--arg", OPTION_TEXT, "DATA",
    .help = "apply a Plutus script to this Data, as CBOR in hex or as text; may be repeated"};

static bool load(const Invocation *invocation, UplcScript *script) {
    Arena *arena = invocation->arena;
    Diagnostic error = {0};
    const Source *source = source_load(arena, invocation->operands.items[0], &error);
    if (!source ||
        !uplc_read(arena, source, option_text(invocation, &ENTRY_OPTION), script, &error)) {
        print_diagnostic(&error);
        return false;
    }
    script->ledger = script->ledger ? script->ledger : option_text(invocation, &PLUTUS_OPTION);
    return true;
}

static bool apply_arguments(const Invocation *invocation, UplcScript *script) {
    Arena *arena = invocation->arena;
    for (size_t i = 0, count = 0; i < invocation->settings.count; i++) {
        const Setting *setting = &invocation->settings.items[i];
        if (setting->option != &ARG_OPTION) {
            continue;
        }
        Diagnostic error = {0};
        const Source *source = source_decode(arena, format_string(arena, "<argument %zu>", ++count),
                                             setting->text, strlen(setting->text), &error);
        const Element *data = source ? uplc_read_data(arena, source, &error) : NULL;
        if (!data) {
            print_diagnostic(&error);
            return false;
        }
        script->term = uplc_apply(arena, NO_SPAN, script->term, uplc_constant(arena, data));
    }
    return true;
}

ExitStatus script_evaluate(const Invocation *invocation, uint64_t fuel) {
    if (invocation->operands.count > 1) {
        return usage_error(invocation, "a Plutus script takes Data: write --arg 'I 42'");
    }
    UplcScript script;
    if (!load(invocation, &script) || !apply_arguments(invocation, &script)) {
        return STATUS_BAD_INPUT;
    }
    EvalOptions options = {.fuel = fuel, .language = &LANGUAGE_UPLC};
    UplcEvaluation run = uplc_evaluate(invocation->arena, &script, options, stderr);
    if (run.status != EVAL_VALUE) {
        print_diagnostic(&run.error);
        return run.status == EVAL_WRONG ? STATUS_FAILED : STATUS_UNKNOWN;
    }
    print_result("%s\n", uplc_term_text(invocation->arena, run.result));
    return STATUS_OK;
}

ExitStatus script_print(const Invocation *invocation) {
    UplcScript script;
    if (!load(invocation, &script)) {
        return STATUS_BAD_INPUT;
    }
    print_result("%s\n", uplc_script_text(invocation->arena, &script));
    return STATUS_OK;
}
