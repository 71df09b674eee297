#include <string.h>

#include "frontend/read.h"
#include "frontend/uplc/domain.h"
#include "frontend/uplc/uplc.h"

static bool read_uplc(Arena *arena, const Source *source, ReadOptions options, Program *program,
                      Diagnostic *error) {
    UplcScript script;
    if (!uplc_read(arena, source, options.entry, &script, error)) {
        return false;
    }
    if (options.as_command) {
        *error = (Diagnostic){
            .message = format_string(arena, "%s is Untyped Plutus Core, which has no native code",
                                     source->name),
            .help = "'elam eval' runs it"};
        return false;
    }
    script.ledger = script.ledger ? script.ledger : options.variant;
    *program = (Program){
        .term = uplc_lower(arena, &script), .text = script.text, .variant = script.ledger};
    return true;
}

static const char *atom_text(Arena *arena, const char *atom) {
    Text text = {.arena = arena};
    uplc_print_value(&text, element_atom(arena, atom));
    return text_string(&text);
}

// A row's name means nothing to the author of a script.
static const char *need(Arena *arena, const Primitive *row) {
    const char *kinds = strstr(primitive_need(arena, row), " needs ");
    return format_string(arena, "a builtin%s",
                         primitive_equates(row) ? " needs two operands of its type" : kinds);
}

static const Wording WORDING = {
    .atom_text = atom_text,
    .atom_noun = "",
    .function_text = "a function",
    .function_noun = "a function",
    .thunk_text = "<thunk>",
    .thunk_noun = "a thunk",
    .tuple_noun = "a value of another type",
    .print_value = uplc_print_value,
    .need = need,
};

const Language LANGUAGE_UPLC = {
    .name = "uplc",
    .extensions = (const char *const[]){".uplc", ".flat", ".cbor", ".plutus", ".json", NULL},
    .read = read_uplc,
    .print_context = uplc_context_text,
    .context_arguments = uplc_context_arguments,
    .inputs = &UPLC_SCRIPTS,
    .is_validator = true,
    .wording = &WORDING,
    .values = &UPLC_VALUES,
    .data = &UPLC_DATA,
    .admits = uplc_admits,
};
