#include "frontend/uplc/read/input.h"

#include <inttypes.h>

#include "frontend/uplc/value.h"
#include "support/guard.h"

void uplc_fail(const UplcInput *input, size_t at, const char *help, const char *format, ...) {
    Text message = {.arena = input->reader->arena};
    if (input->is_binary) {
        text_format(&message, "%s: at offset %zu: ", input->source->name, input->base + at);
    }
    va_list arguments;
    va_start(arguments, format);
    text_format_list(&message, format, arguments);
    va_end(arguments);
    Span span = {input->source, (uint32_t)at, (uint32_t)(input->at > at ? input->at - at : 0)};
    reader_fail(input->reader, input->is_binary ? NO_SPAN : span, help ? help : input->advice, "%s",
                text_string(&message));
}

void uplc_count_node(UplcInput *input, size_t depth) {
    guard_check_stack();
    if (depth > UPLC_MAX_NESTING) {
        uplc_fail(input, input->at, "each item of a list and each argument of a call is one level",
                  "the script is nested too deeply: the limit is %d levels", UPLC_MAX_NESTING);
    }
    if (++input->nodes > UPLC_MAX_NODES) {
        uplc_fail(input, input->at, NULL,
                  "the script is too large: the limit is %d terms and constants", UPLC_MAX_NODES);
    }
}

Bytes uplc_take(UplcInput *input, uint64_t count) {
    size_t left = input->bytes.length - input->at;
    if (count > left) {
        const char *help =
            count == 1 ? NULL
                       : format_string(input->reader->arena,
                                       "it promises %" PRIu64 " bytes at offset %zu, and has %zu",
                                       count, input->base + input->at, left);
        uplc_fail(input, input->bytes.length, help, "%s is cut off", input->noun);
    }
    input->at += count;
    return (Bytes){input->bytes.items + input->at - count, count};
}

void uplc_expect_end(const UplcInput *input) {
    size_t left = input->bytes.length - input->at;
    if (left > 0) {
        uplc_fail(input, input->at, NULL, "%s ends, with %zu byte%s left over", input->noun, left,
                  left == 1 ? "" : "s");
    }
}

void uplc_check_version(const UplcInput *input, size_t at, UplcVersion version, UplcKind kind) {
    if ((kind == UPLC_CONSTR || kind == UPLC_CASE) && !uplc_version_has_constr(version)) {
        uplc_fail(input, at, NULL, "'%s' needs version 1.1.0 of the language", uplc_keyword(kind));
    }
}

const Element *uplc_check_value(const UplcInput *input, size_t at, const Element *list) {
    const char *problem = NULL;
    const Element *value = uplc_value_of_list(input->reader->arena, list, &problem);
    if (!value) {
        uplc_fail(input, at, NULL, "this is not a value: %s", problem);
    }
    return value;
}
