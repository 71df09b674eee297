#include "cli/reports/reports.h"

#include <inttypes.h>

#include "cli/reports/escape.h"
#include "semantics/element_text.h"

static void add_string(Text *text, const char *string) {
    if (!string) {
        text_add(text, "null");
        return;
    }
    text_add_char(text, '"');
    escape_print(text, ESCAPE_JSON, string);
    text_add_char(text, '"');
}

static void add_field(Text *text, const char *name, const char *string) {
    text_format(text, ", \"%s\": ", name);
    add_string(text, string);
}

static void add_free_names(Text *text, const Comparison *comparison) {
    text_add(text, ", \"free\": [");
    for (size_t i = 0; i < comparison->free_count; i++) {
        text_add(text, i ? ", " : "");
        add_string(text, comparison->free_names[i]);
    }
    text_add_char(text, ']');
}

static void add_bounds(Text *text, const Bounds *bounds) {
    text_format(text, ", \"bounds\": {\"ints\": [%" PRId64 ", %" PRId64 "], \"extra_ints\": [",
                bounds->ints_low, bounds->ints_high);
    for (size_t i = 0; i < bounds->extra_count; i++) {
        text_add(text, i ? ", " : "");
        integer_print(text, bounds->extra_ints[i]);
    }
    text_format(text, "], \"depth\": %zu, \"width\": %zu, \"fuel\": %" PRIu64 "}", bounds->depth,
                bounds->width, bounds->fuel);
}

static void add_evidence(Text *text, const Comparison *comparison) {
    const Element *witness = comparison->witness;
    add_field(text, "witness", witness ? element_string(text->arena, witness) : NULL);
    add_field(text, "in", witness ? side_text(comparison->side) : NULL);
    add_field(text, "context", comparison->context);
    add_field(text, "input", comparison->input);
    add_field(text, "returned", comparison->input ? side_text(comparison->side) : NULL);
}

static void add_arguments(Text *text, const Comparison *comparison) {
    const Language *language = comparison->language;
    const char *const *arguments =
        comparison->context_term
            ? language->context_arguments(text->arena, comparison->context_term)
            : NULL;
    text_format(text, ", \"arguments\": %s", arguments ? "[" : "null");
    for (size_t i = 0; arguments && arguments[i]; i++) {
        text_add(text, i ? ", " : "");
        add_string(text, arguments[i]);
    }
    text_add(text, arguments ? "]" : "");
    bool left = comparison->behaviour[SIDE_LEFT].returns,
         right = comparison->behaviour[SIDE_RIGHT].returns;
    add_field(text, "accepts", left && right ? "both" : left ? "left" : right ? "right" : NULL);
}

void json_print(Text *text, const PairResult *result) {
    const Comparison *comparison = &result->comparison;
    text_add(text, "{\"left\": ");
    add_string(text, result->left);
    add_field(text, "right", result->right);
    add_field(text, "verdict", result_verdict(result));
    add_field(text, "engine",
              comparison->engine == ENGINE_AUTO ? NULL : engine_text(comparison->engine));
    add_free_names(text, comparison);
    text_format(text, ", \"cases\": %" PRIu64 ", \"undecided\": %" PRIu64, comparison->cases,
                comparison->undecided);
    text_format(text, ", \"tests\": %" PRIu64, comparison->tests);
    add_bounds(text, &comparison->bounds);
    add_evidence(text, comparison);
    if (comparison->language && comparison->language->context_arguments) {
        add_arguments(text, comparison);
    }
    text_format(text, ", \"unchanged\": %s, \"vacuous\": %s",
                result->is_unchanged ? "true" : "false", result->is_vacuous ? "true" : "false");
    add_field(text, "pass", comparison->pass);
    add_field(text, "reason",
              result_is_error(result) ? plain_summary(text->arena, result) : comparison->reason);
    text_add(text, "}\n");
}
