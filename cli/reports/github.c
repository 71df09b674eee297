#include "cli/reports/reports.h"

#include <string.h>

#include "cli/reports/escape.h"

// The file and the place that the result points at, or else the start of the left file.
static const char *locate(const PairResult *result, Position *position) {
    Span span =
        result_is_error(result) ? result->error.span : result->comparison.behaviour[SIDE_LEFT].span;
    bool in_right = span.source && span.source == result->sources[SIDE_RIGHT] &&
                    result->kind == RESULT_BAD_INPUT;
    bool is_known = in_right || (span.source && span.source == result->sources[SIDE_LEFT]);
    *position = is_known ? span_position(span) : (Position){1, 1};
    return in_right ? result->right : result->left;
}

void github_print(Text *text, const PairResult *result) {
    ExitStatus status = result_status(result);
    if (status == STATUS_OK) {
        return;
    }
    bool undecided = status == STATUS_UNKNOWN && !result->proof_required;
    Position position;
    const char *path = locate(result, &position);
    path += has_prefix(path, "./") ? strlen("./") : 0;
    text_format(
        text,
        "::%s file=%s,line=%zu,col=%zu,title=elam validate::", undecided ? "warning" : "error",
        escape_string(text->arena, ESCAPE_GITHUB_PROPERTY, path), position.line, position.column);
    escape_print(text, ESCAPE_GITHUB_MESSAGE, plain_details(text->arena, result));
    text_add_char(text, '\n');
}
