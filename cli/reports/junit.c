#include "cli/reports/reports.h"

#include "cli/reports/escape.h"

// What is not decided is neither a pass nor a failure, unless a proof was required.
static JunitKind kind_of(const PairResult *result) {
    if (result_is_error(result)) {
        return JUNIT_ERROR;
    }
    ExitStatus status = result_status(result);
    if (status == STATUS_UNKNOWN && !result->proof_required) {
        return JUNIT_SKIPPED;
    }
    return status == STATUS_OK ? JUNIT_PASSED : JUNIT_FAILURE;
}

static void add_attribute(Text *text, const char *name, const char *value) {
    text_format(text, " %s=\"", name);
    escape_print(text, ESCAPE_XML_ATTRIBUTE, value);
    text_add_char(text, '"');
}

JunitCase junit_case(Arena *arena, const PairResult *result) {
    static const char *const tags[] = {
        [JUNIT_PASSED] = "system-out",
        [JUNIT_FAILURE] = "failure",
        [JUNIT_ERROR] = "error",
        [JUNIT_SKIPPED] = "skipped",
    };
    JunitKind kind = kind_of(result);
    Text text = {.arena = arena};
    text_add(&text, "    <testcase classname=\"elam\"");
    add_attribute(&text, "name", result->left);
    add_attribute(&text, "file", result->left);
    text_format(&text, " time=\"%.3f\">\n      <%s", result->seconds, tags[kind]);
    if (kind != JUNIT_PASSED) {
        add_attribute(
            &text, "message",
            format_string(arena, "%s: %s", result_verdict(result), plain_summary(arena, result)));
    }
    text_add_char(&text, '>');
    escape_print(&text, ESCAPE_XML_TEXT, plain_details(arena, result));
    text_format(&text, "</%s>\n    </testcase>\n", tags[kind]);
    return (JunitCase){kind, text_string(&text)};
}

void junit_print(Text *text, size_t count, const JunitCase *cases, double seconds) {
    size_t counts[JUNIT_KINDS] = {0};
    for (size_t i = 0; i < count; i++) {
        counts[cases[i].kind]++;
    }
    const char *totals = format_string(
        text->arena, "tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\" time=\"%.3f\"",
        count, counts[JUNIT_FAILURE], counts[JUNIT_ERROR], counts[JUNIT_SKIPPED], seconds);

    text_add(text, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    text_format(text, "<testsuites %s>\n", totals);
    text_format(text, "  <testsuite name=\"elam validate\" %s>\n", totals);
    for (size_t i = 0; i < count; i++) {
        text_add(text, cases[i].xml);
    }
    text_add(text, "  </testsuite>\n</testsuites>\n");
}
