// The forms in which results are reported. Each has a file of its own.
#pragma once

#include "cli/judgement.h"

// The judgement of an optimization, as text for people.
//
// Lines that each end in a newline. The first begins with the file's name.
void plain_print(Text *text, const Judgement *judgement, bool colour);

// One line, without the file's name or the verdict.
const char *plain_summary(Arena *arena, const Judgement *judgement);

// All but the file's name, without colour.
const char *plain_details(Arena *arena, const Judgement *judgement);

// "12 programs: 11 proved, 1 different", and a newline.
void plain_print_totals(Text *text, const size_t counts[RULING_COUNT]);

// A judgement as one line of JSON. Scripts rely on its fields, which docs/cli.md lists.
void json_print(Text *text, const Judgement *judgement);

// Judgements as JUnit XML: one test case a program.
typedef enum { JUNIT_PASSED, JUNIT_FAILURE, JUNIT_ERROR, JUNIT_SKIPPED, JUNIT_KINDS } JunitKind;

// A finished <testcase> element, which outlives the judgement if its text is copied.
typedef struct {
    JunitKind kind;
    const char *xml;
} JunitCase;

JunitCase junit_case(Arena *arena, const Judgement *judgement);
void junit_print(Text *text, size_t count, const JunitCase *cases, double seconds);

// Judgements as annotations for GitHub Actions, which reads them from a job's log.
//
// One line; nothing if the judgement passes.
void github_print(Text *text, const Judgement *judgement);

// Other lines for the same log, changed so that the runner takes none of them for a command.
const char *github_disarm(Arena *arena, const char *lines);
