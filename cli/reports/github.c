#include "cli/reports/reports.h"

#include <string.h>

#include "cli/reports/escape.h"

// The place in the input that the judgement points at, or else the input's start.
static Position position_of(const Judgement *judgement) {
    Span span = judgement_is_error(judgement) ? judgement->error.span
                                              : judgement->comparison.conduct[SIDE_LEFT].span;
    return span.source && span.source == judgement->source ? span_position(span) : (Position){1, 1};
}

static bool starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

void github_print(Text *text, const Judgement *judgement) {
    ExitStatus status = judgement_status(judgement);
    if (status == STATUS_OK) {
        return;
    }
    bool undecided = status == STATUS_UNKNOWN && !judgement->proof_required;
    const char *path = judgement->left + (starts_with(judgement->left, "./") ? strlen("./") : 0);
    Position position = position_of(judgement);
    text_format(
        text,
        "::%s file=%s,line=%zu,col=%zu,title=elam validate::", undecided ? "warning" : "error",
        escape_string(text->arena, ESCAPE_GITHUB_PROPERTY, path), position.line, position.column);
    escape_print(text, ESCAPE_GITHUB_MESSAGE, plain_details(text->arena, judgement));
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
