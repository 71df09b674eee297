#include "validate/report.h"

#include <inttypes.h>
#include <string.h>

#include "semantics/element_text.h"
#include "support/diagnostic.h"

enum { MOST_EXTRAS_SHOWN = 6, LONGEST_EXTRA = 24, LABEL_WIDTH = 8, LONGEST_EVIDENCE = 2000 };

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

static const char *shortened(Arena *arena, const char *evidence) {
    return diagnostic_shorten(arena, evidence, strlen(evidence), LONGEST_EVIDENCE);
}

static void print_bounds(Text *text, const Bounds *bounds) {
    text_format(text, "integers %" PRId64 "..%" PRId64, bounds->ints_low, bounds->ints_high);
    if (bounds->extra_count > MOST_EXTRAS_SHOWN) {
        text_format(text, " and %zu near the programs' own", bounds->extra_count);
    }
    for (size_t i = 0; i < bounds->extra_count && bounds->extra_count <= MOST_EXTRAS_SHOWN; i++) {
        Text digits = {.arena = text->arena};
        integer_print(&digits, bounds->extra_ints[i]);
        text_format(text, "%s%s", i ? ", " : " and ",
                    diagnostic_shorten(text->arena, digits.bytes, digits.length, LONGEST_EXTRA));
    }
    text_format(text, "; depth %zu; width %zu; fuel %" PRIu64, bounds->depth, bounds->width,
                bounds->fuel);
}

static void print_coverage(Text *text, const Comparison *comparison) {
    text_format(text, "no difference in %" PRIu64 " case%s", comparison->cases,
                plural(comparison->cases));
    if (comparison->undecided > 0) {
        text_format(text, ", %" PRIu64 " of them undecided because both sides ran out of fuel",
                    comparison->undecided);
    }
    text_add(text, " (");
    print_bounds(text, &comparison->bounds);
    text_add(text, comparison->tests > 0 ? "), nor in tests on larger inputs" : ")");
    if (comparison->samples > 0) {
        text_format(text, ", starting from %zu of %zu sample%s", comparison->samples_used,
                    comparison->samples, plural(comparison->samples));
    }
}

static void print_free_names(Text *text, const Comparison *comparison) {
    for (size_t i = 0; i < comparison->free_count; i++) {
        text_format(text, "%s %s", i ? "," : "", comparison->free_names[i]);
    }
}

// What narrows a `proved` or an `equal`.
static void print_restrictions(Text *text, const Comparison *comparison,
                               const char *const names[2]) {
    if (comparison->where_left_returns) {
        text_format(text, ", wherever the %s returns", names[SIDE_LEFT]);
    }
    if (comparison->type) {
        text_format(text, ", at the type %s",
                    type_describe(text->arena, comparison->type, NULL, 0));
    }
    if (comparison->arity > 0 && !comparison->type) {
        text_format(text, ", given %zu Data argument%s", comparison->arity,
                    plural(comparison->arity));
    }
    if (comparison->free_count > 0) {
        text_add(text, ", as functions of");
        print_free_names(text, comparison);
    }
}

const char *report_summary(Arena *arena, const Comparison *comparison, const char *const names[2]) {
    Text text = {.arena = arena};
    if (comparison->verdict == VERDICT_PROVED) {
        text_add(&text, "the two behave the same on every input");
        print_restrictions(&text, comparison, names);
    } else if (comparison->verdict == VERDICT_EQUAL) {
        print_coverage(&text, comparison);
        print_restrictions(&text, comparison, names);
        text_add(&text, "; this is not a proof");
    } else if (comparison->verdict == VERDICT_UNKNOWN) {
        text_add(&text, comparison->reason);
    } else if (comparison->context) {
        text_format(&text, "the %s %s, but the %s %s", names[SIDE_LEFT],
                    comparison->behaviour[SIDE_LEFT].text, names[SIDE_RIGHT],
                    comparison->behaviour[SIDE_RIGHT].text);
    } else {
        text_format(&text, "an element is in the meaning of the %s only", names[comparison->side]);
    }
    return text_string(&text);
}

static void print_styled(Text *text, const char *words, const char *style, ReportOptions options) {
    text_format(text, options.colour ? "\033[%sm%s\033[0m" : "%.0s%s", style, words);
}

static void print_field(Text *text, const char *label, const char *content, ReportOptions options) {
    text_add(text, "  ");
    print_styled(text, label, "1", options);
    text_format(text, "%*s %s\n", LABEL_WIDTH - (int)strnlen(label, LABEL_WIDTH), "", content);
}

static void print_conduct(Text *text, const Comparison *comparison, Side side,
                          ReportOptions options) {
    const Behaviour *behaviour = &comparison->behaviour[side];
    Text line = {.arena = text->arena};
    text_add(&line, behaviour->text);
    if (behaviour->span.source) {
        text_add(&line, " at ");
        span_print_location(&line, behaviour->span);
    }
    if (behaviour->detail) {
        text_format(&line, ": %s", behaviour->detail);
    }
    print_field(text, options.names[side], text_string(&line), options);
    if (behaviour->span.source) {
        span_print_excerpt(text, behaviour->span, options.colour);
    }
}

static void print_free_variables(Text *text, const Comparison *comparison, ReportOptions options) {
    Text line = {.arena = text->arena};
    text_add(&line, "each side is a function of");
    print_free_names(&line, comparison);
    print_field(text, "free", text_string(&line), options);
}

static void print_evidence(Text *text, const Comparison *comparison, ReportOptions options) {
    Arena *arena = text->arena;
    const char *context = comparison->context ? comparison->context : comparison->input;
    if (comparison->free_count > 0 && (context || comparison->witness)) {
        print_free_variables(text, comparison, options);
    }
    if (context) {
        print_field(text, comparison->context ? "context" : "given", shortened(arena, context),
                    options);
        print_conduct(text, comparison, SIDE_LEFT, options);
        print_conduct(text, comparison, SIDE_RIGHT, options);
    }
    // A language that encodes its values would not recognize them in a witness.
    if (comparison->witness && !(context && language_wording(comparison->language)->print_value)) {
        print_field(text, "witness",
                    format_string(arena, "%s is in the meaning of the %s only",
                                  shortened(arena, element_string(arena, comparison->witness)),
                                  options.names[comparison->side]),
                    options);
    }
    if (comparison->witness && !context) {
        print_field(text, "note", comparison->reason, options);
    }
    if (comparison->pass) {
        print_field(
            text, "pass",
            format_string(arena, "'%s' is the first that could not be proved", comparison->pass),
            options);
    }
}

void report_print(Text *text, const Comparison *comparison, ReportOptions options) {
    static const char *const styles[] = {[VERDICT_UNKNOWN] = "1;33",
                                         [VERDICT_PROVED] = "1;32",
                                         [VERDICT_EQUAL] = "1;32",
                                         [VERDICT_DIFFERENT] = "1;31"};
    print_styled(text, verdict_text(comparison->verdict), styles[comparison->verdict], options);
    text_format(text, ": %s\n", report_summary(text->arena, comparison, options.names));
    if (comparison->verdict == VERDICT_DIFFERENT || comparison->verdict == VERDICT_UNKNOWN) {
        print_evidence(text, comparison, options);
    }
}
