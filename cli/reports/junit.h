// Judgements as JUnit XML: one test case a program.
#pragma once

#include "cli/judgement.h"

typedef enum { JUNIT_PASSED, JUNIT_FAILURE, JUNIT_ERROR, JUNIT_SKIPPED, JUNIT_KINDS } JunitKind;

// A finished <testcase> element, which outlives the judgement if its text is copied.
typedef struct {
    JunitKind kind;
    const char *xml;
} JunitCase;

JunitCase junit_case(Arena *arena, const Judgement *judgement);
void junit_print(Text *text, size_t count, const JunitCase *cases, double seconds);
