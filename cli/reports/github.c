#include "cli/reports/reports.h"

#include <string.h>

#include "cli/reports/escape.h"

// The place in the input that the result points at, or else the input's start.
static Position position_of(const PairResult *result) {
    Span span =
        result_is_error(result) ? result->error.span : result->comparison.conduct[SIDE_LEFT].span;
    return span.source && span.source == result->source ? span_position(span) : (Position){1, 1};
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

void github_print(Text *text, const PairResult *result) {
    ExitStatus status = result_status(result);
    if (status == STATUS_OK) {
        return;
    }
    bool undecided = status == STATUS_UNKNOWN && !result->proof_required;
    const char *path = result->left + (starts_with(result->left, "./") ? strlen("./") : 0);
    Position position = position_of(result);
    text_format(
        text,
        "::%s file=%s,line=%zu,col=%zu,title=elam validate::", undecided ? "warning" : "error",
        escape_string(text->arena, ESCAPE_GITHUB_PROPERTY, path), position.line, position.column);
    escape_print(text, ESCAPE_GITHUB_MESSAGE, plain_details(text->arena, result));
    text_add_char(text, '\n');
}

// A command is `::` at the start of a line, blanks aside, or `##[` anywhere.
const char *github_disarm(Arena *arena, const char *lines) {
    Text text = {.arena = arena};
    bool line_is_blank = true;
    for (const char *at = lines; *at; at++) {
        text_add_char(&text, *at);
        if ((line_is_blank && starts_with(at, "::")) || starts_with(at, "##[")) {
            text_add_char(&text, ' ');
        }
        line_is_blank = *at == '\n' || *at == '\r' || (line_is_blank && strchr(" \t\v\f", *at));
    }
    return text_string(&text);
}
