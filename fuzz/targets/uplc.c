// The readers of Plutus scripts and Data, on raw bytes. What they accept must print as text that
// reads back the same, and what they refuse must get a message.
#include <string.h>

#include "core/scope.h"
#include "frontend/uplc/uplc.h"
#include "fuzz/targets/target.h"

enum { FUEL = 500 };

static UplcScript read_back(Arena *arena, const char *text) {
    UplcScript script;
    Diagnostic error = {0};
    if (!uplc_read(arena, target_printed_source(arena, text), NULL, &script, &error)) {
        target_fail(format_string(arena, "it does not read back: %s", error.message), text);
    }
    return script;
}

// A result is closed, so it reads as a script too.
static void check_result(Arena *arena, const UplcScript *script) {
    UplcEvaluation run = uplc_evaluate(arena, script, (EvalOptions){.fuel = FUEL}, NULL);
    if (run.status == EVAL_VALUE) {
        read_back(arena, uplc_term_text(arena, run.result));
    }
}

static void check_script(Arena *arena, const Source *source) {
    UplcScript script;
    Diagnostic error = {0};
    if (!uplc_read(arena, source, NULL, &script, &error)) {
        target_check_error(arena, &error, source->text);
        return;
    }
    const char *text = uplc_script_text(arena, &script);
    UplcScript again = read_back(arena, text);
    again.ledger = script.ledger;
    if (!term_equal(uplc_lower(arena, &script), uplc_lower(arena, &again))) {
        target_fail("it reads back as another script", text);
    }
    check_result(arena, &script);
}

static void check_data_text(Arena *arena, const Element *data, const char *text) {
    const Element *again =
        uplc_read_data(arena, target_printed_source(arena, text), &(Diagnostic){0});
    if (!again || !element_equal(data, again)) {
        target_fail("the Data does not read back", text);
    }
}

// Read as hex, any bytes reach the decoder of CBOR.
static void check_cbor(Arena *arena, const RawInput *bytes) {
    Text hex = {.arena = arena};
    for (size_t i = 0; i < bytes->length; i++) {
        text_format(&hex, "%02x", bytes->start[i]);
    }
    Diagnostic error = {0};
    const Element *data =
        uplc_read_data(arena, target_printed_source(arena, text_string(&hex)), &error);
    if (!data) {
        target_check_error(arena, &error, text_string(&hex));
        return;
    }
    check_data_text(arena, data, uplc_constant_text(arena, data));
    check_data_text(arena, data, uplc_data_cbor(arena, data));
}

static void check_input(Arena *arena, void *data) {
    const RawInput *bytes = data;
    const Source *source = target_read_source(arena, bytes);
    if (!source) {
        return;
    }
    check_script(arena, source);
    check_cbor(arena, bytes);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    target_run(check_input, &(RawInput){bytes, length});
    return 0;
}
