// The forms in which results are reported. Each has a file of its own.
#pragma once

#include "cli/result.h"

// The result of an optimization, as text for people.
//
// Lines that each end in a newline. The first begins with the file's name.
void plain_print(Text *text, const PairResult *result, bool colour);

// One line, without the file's name or the verdict.
const char *plain_summary(Arena *arena, const PairResult *result);

// All but the file's name, without colour.
const char *plain_details(Arena *arena, const PairResult *result);

// "12 programs: 11 proved, 1 different", and a newline.
void plain_print_totals(Text *text, const size_t counts[RESULT_COUNT]);

// A result as one line of JSON. Scripts rely on its fields, which docs/cli.md lists.
void json_print(Text *text, const PairResult *result);

// Results as JUnit XML: one test case a program.
typedef enum { JUNIT_PASSED, JUNIT_FAILURE, JUNIT_ERROR, JUNIT_SKIPPED, JUNIT_KINDS } JunitKind;

// A finished <testcase> element, which outlives the result if its text is copied.
typedef struct {
    JunitKind kind;
    const char *xml;
} JunitCase;

JunitCase junit_case(Arena *arena, const PairResult *result);
void junit_print(Text *text, size_t count, const JunitCase *cases, double seconds);

// Results as annotations for GitHub Actions, which reads them from a job's log.
//
// One line; nothing if the result passes.
void github_print(Text *text, const PairResult *result);

// Other lines for the same log, changed so that the runner takes none of them for a command.
const char *github_disarm(Arena *arena, const char *lines);
