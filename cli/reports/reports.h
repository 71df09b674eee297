// The forms in which results are reported. Each has a file of its own.
#pragma once

#include "cli/checking/result.h"

// plain.c: text for people.

// Lines that each end in a newline. The first begins with the file's name.
void plain_print(Text *text, const PairResult *result, bool colour);

// One line, without the file's name or the verdict.
const char *plain_summary(Arena *arena, const PairResult *result);

// All but the file's name, without colour.
const char *plain_details(Arena *arena, const PairResult *result);

// Why a result that passes may mean less than it seems, or NULL.
const char *plain_warning(const PairResult *result);

// "12 programs: 11 proved, 1 different", and a newline.
void plain_print_totals(Text *text, const size_t counts[RESULT_COUNT], const char *noun);

// json.c: one line. Scripts rely on its fields, which docs/cli.md lists.

void json_print(Text *text, const PairResult *result);

// junit.c: one test case for each result.

typedef enum { JUNIT_PASSED, JUNIT_FAILURE, JUNIT_ERROR, JUNIT_SKIPPED, JUNIT_KINDS } JunitKind;

// A finished <testcase> element, which outlives the result if its text is copied.
typedef struct {
    JunitKind kind;
    const char *xml;
} JunitCase;

JunitCase junit_case(Arena *arena, const PairResult *result);
void junit_print(Text *text, size_t count, const JunitCase *cases, double seconds);

// github.c: an annotation for GitHub Actions, which reads them from a job's log.

// One line; nothing if the result passes.
void github_print(Text *text, const PairResult *result);

// html.c: one page that needs no other file and no script.

const char *html_row(Arena *arena, const PairResult *result);

// `subject` says what was compared. The rows come worst first.
void html_print(Text *text, const char *subject, size_t row_count, const char *const *rows,
                const ResultKind *kinds);
